// Tells the server when this tab goes out of sight and comes back, so that it can rest meanwhile.

export default function ({ data, setStateValue }) {
  const tell = () => setStateValue("hidden", document.hidden);
  if (document.hidden !== data.hidden) tell();
  document.addEventListener("visibilitychange", tell);
  return () => document.removeEventListener("visibilitychange", tell);
}
