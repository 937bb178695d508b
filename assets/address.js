// Keeps the address bar in step with the controls, without adding to the browser's history.

export default function ({ data: { query } }) {
  history.replaceState(history.state, "", location.pathname + (query && `?${query}`));
}
