// Keeps one entry in the browser's history for each page that is visited, so that Back leaves the page.
// Streamlit would add an entry for every change of the query, that is, for every price typed.
{
  const push = history.pushState.bind(history);
  let overwritten = null; // this entry's address before its latest change

  history.pushState = (state, title, url) => {
    const next = new URL(url, location);
    if (next.pathname === location.pathname) {
      overwritten = location.href;
      history.replaceState(state, title, url);
      return;
    }
    // When the next page runs quickly, its query arrives before its path, and lands on the entry of the page being
    // left. The path then comes with that same query, and the entry is put back as it was.
    if (overwritten && next.search && next.search === location.search) {
      history.replaceState(history.state, title, overwritten);
    }
    overwritten = null;
    push(state, title, url);
  };

  addEventListener("popstate", () => {
    overwritten = null;
  });
}
