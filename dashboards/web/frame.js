if (!window.innshiftFrame) {
  window.innshiftFrame = true;

  // Streamlit adds a step to the history whenever the address changes, so carrying filters over to a page
  // would add a second. One act of the reader's makes one step.
  let hasActed = false;
  for (const act of ["click", "keydown", "pointerdown"]) addEventListener(act, () => (hasActed = true), true);
  addEventListener("popstate", () => (hasActed = false));
  const push = history.pushState;
  history.pushState = (state, title, address) => {
    const isNew = new URL(address, location).href !== location.href;
    (hasActed && isNew ? push : history.replaceState).call(history, state, title, address);
    if (isNew) hasActed = false;
  };

  // Once a sign-in has ended, the figures leave the screen. Asking also has a proxy vouch for its user anew.
  setInterval(async () => {
    const answer = await fetch("/_stcore/health", { redirect: "manual", cache: "no-store" }).catch(() => null);
    if (answer?.status === 401 || answer?.status === 403 || answer?.type === "opaqueredirect") location.reload();
  }, 5000);
}
