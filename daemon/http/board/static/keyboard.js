// A long list is one stop for Tab, and the arrow keys move within it. Such a list is marked
// `data-arrows`, each of its rows `data-row`, and what can be reached in them are its buttons.

export function moveWithArrows(event) {
  const list = event.target.closest("[data-arrows]");
  if (!list || event.altKey || event.ctrlKey || event.metaKey) return;
  const target = destination(event.key, event.target, [...list.querySelectorAll("button")]);
  if (!target) return;
  event.preventDefault();
  target.focus();
  chooseTabStops();
}

/** Runs `redraw`. Focus follows an element that moves, and stays in the panel of one that goes. */
export function keepingFocus(redraw) {
  const focused = document.activeElement;
  const panel = focused?.closest(".panel, dialog");
  redraw();
  if (focused !== document.activeElement) (replacementOf(focused) ?? panel)?.focus({ preventScroll: true });
  chooseTabStops();
}

/** A trip that changes vessel gets a new bar in another row, with the same id. */
export function replacementOf(element) {
  return element?.isConnected ? element : element?.id ? document.getElementById(element.id) : null;
}

function chooseTabStops() {
  for (const list of document.querySelectorAll("[data-arrows]")) {
    const buttons = [...list.querySelectorAll("button")];
    const stop =
      buttons.find((button) => button === document.activeElement) ??
      list.querySelector("button[tabindex='0']") ??
      buttons[0];
    for (const button of buttons) {
      const index = button === stop ? "0" : "-1";
      if (button.getAttribute("tabindex") !== index) button.setAttribute("tabindex", index);
    }
  }
}

function destination(key, from, buttons) {
  const at = buttons.indexOf(from);
  const ways = {
    ArrowLeft: () => buttons[at - 1],
    ArrowRight: () => buttons[at + 1],
    ArrowUp: () => nearestInNextRow(from, buttons.slice(0, at).reverse()),
    ArrowDown: () => nearestInNextRow(from, buttons.slice(at + 1)),
    Home: () => buttons[0],
    End: () => buttons.at(-1),
  };
  return ways[key]?.();
}

function nearestInNextRow(from, onward) {
  const rowOf = (button) => button?.closest("[data-row]");
  const row = rowOf(onward.find((button) => rowOf(button) !== rowOf(from)));
  const distance = (button) =>
    Math.abs(button.getBoundingClientRect().left - from.getBoundingClientRect().left);
  return onward
    .filter((button) => rowOf(button) === row)
    .sort((one, other) => distance(one) - distance(other))[0];
}
