// What both pages have: a place to draw in, a line of status, and the settings in their address.

export const stage = /** @type {HTMLElement} */ (document.querySelector("main"));
export const settings = new URLSearchParams(location.search);

/**
 * Names come from a file, so this never treats them as HTML.
 * @param {string} text
 */
export function say(text) {
  /** @type {HTMLElement} */ (document.querySelector("header")).textContent = text;
}

/** @param {{message: string}} error */
export function report(error) {
  say(`Cannot show it: ${error.message}`);
  document.body.dataset.state = "failed";
}

/**
 * Says that the picture is complete.
 * @param {string} text
 */
export function finish(text) {
  if (document.body.dataset.state === "failed") return;
  say(text);
  document.body.dataset.state = "drawn";
}
