// Importing this entry fails a bundle for the browser, and does nothing anywhere else. The export map decides which.
export {};
