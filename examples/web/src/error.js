/** The statuses of furl/c_api.h, from 1 on. */
export const errorCodes = /** @type {const} */ (
    ["invalid-argument", "unsupported", "corrupt", "truncated", "unreachable-goal", "too-large", "io", "system"]);

/** What this package throws. The message is one sentence that names the cause. */
export class FurlError extends Error {
  /** @param {typeof errorCodes[number]} code @param {string} message @param {ErrorOptions} [options] */
  constructor(code, message, options) {
    super(message, options);
    this.name = "FurlError";
    this.code = code;
  }
}
