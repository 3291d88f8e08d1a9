// The first line of the data names the click and the file. A click is saved once, however often the browser draws it.
const saved = (window.savedClicks ??= new Set());
export default ({ data, setTriggerValue }) => {
  const end = data.indexOf(10);
  const [click, name] = new TextDecoder().decode(data.subarray(0, end)).split("/");
  if (saved.has(click)) return;
  saved.add(click);
  const href = URL.createObjectURL(new Blob([data.subarray(end + 1)], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  setTriggerValue("saved", true);
};
