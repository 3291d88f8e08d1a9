"""What a browser keeps between runs: its workspace, its address and the server around the pages."""
