// Shows a panel's HTML, which the server has escaped, and sends each click on a button back to it.

const PATIENCE_MS = 60000; // after which a click that got no answer may be made again

export default function ({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".panel");
  root.send = (action) => setTriggerValue("act", action);
  root.latest = data;
  root.onclick = (event) => clicked(root, event);
  root.onkeydown = (event) => pressed(event);
  draw(root);
}

function draw(root) {
  const { html, answers } = root.latest;
  const isAnswer = answers !== root.answers;
  // Someone else's edit, or a new run, must not wipe what is being typed.
  if (!isAnswer && (html === root.html || root.querySelector("dialog[open]"))) return;
  const typed = isAnswer ? [] : [...root.querySelectorAll("form input[name]")].filter((each) => !each.closest("dialog"));
  const unfolded = [...root.querySelectorAll("details[open] > summary")].map((each) => each.textContent);
  const focused = root.contains(document.activeElement) ? document.activeElement.name : null;
  Object.assign(root, { html, answers, innerHTML: html });
  if (isAnswer) root.ariaBusy = null;

  for (const { name, value } of typed) {
    const input = root.querySelector(`input[name="${name}"]`);
    if (input) input.value = value;
    if (input && name === focused) input.focus();
  }
  for (const each of root.querySelectorAll("summary")) each.parentElement.open = unfolded.includes(each.textContent);
  for (const each of root.querySelectorAll("[data-copy]")) each.hidden = !navigator.clipboard;
  root.querySelector("dialog")?.addEventListener("close", () => draw(root));
  if (!isAnswer) return;
  const said = root.querySelector("[role=status]:not(:empty)");
  if (said) said.scrollIntoView({ block: "center" });
  else if (root.cell) root.querySelector(root.cell)?.focus({ preventScroll: true });
  root.cell = null;
}

function clicked(root, event) {
  const button = event.target.closest("button");
  if (!button || button.formMethod === "dialog") return;
  event.preventDefault();
  if ("copy" in button.dataset) {
    navigator.clipboard.writeText(button.previousElementSibling.textContent).then(() => (button.textContent = "Copied"));
  } else if (root.ariaBusy) {
    return;
  } else if (button.dataset.opens) {
    open(root, button.dataset);
  } else {
    const fields = button.form ? Object.fromEntries(new FormData(button.form)) : {};
    root.send({ ...fields, ...button.closest("[data-view]")?.dataset, ...button.dataset });
    root.ariaBusy = "true";
    clearTimeout(root.timer);
    root.timer = setTimeout(() => (root.ariaBusy = null), PATIENCE_MS);
    button.closest("dialog")?.close();
  }
}

function open(root, { opens, line, day, text, editor }) {
  const dialog = root.querySelector("dialog");
  const { elements } = dialog.querySelector("form");
  for (const [name, value] of Object.entries({ line, day, text, other: "" })) elements[name].value = value;
  for (const option of elements.other.options) {
    const theirs = root.querySelector(`.week [data-line="${option.value}"][data-day="${day}"]`);
    option.dataset.name ??= option.text;
    option.text = option.dataset.name + (theirs ? ` (${theirs.dataset.text || theirs.firstChild.textContent})` : "");
    option.disabled = option.value === line;
  }
  dialog.querySelector("h2").textContent = opens;
  dialog.querySelector(".edited").hidden = !editor;
  dialog.querySelector(".edited span").textContent = editor;
  root.cell = `.week [data-line="${line}"][data-day="${day}"]`;
  dialog.showModal();
  // A phone's keyboard would hide the buttons.
  if (matchMedia("(pointer: coarse)").matches) elements.text.blur();
  else elements.text.select();
}

function pressed(event) {
  // Enter in the time of a sick call would click the first person.
  if (event.key === "Enter" && event.target.type === "time") event.preventDefault();
}
