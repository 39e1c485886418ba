export const byId = <Kind extends HTMLElement = HTMLInputElement>(id: string): Kind =>
  document.getElementById(id) as Kind;

/** Creates an HTML element. String children become text nodes, so a name from the data is never parsed as HTML. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], "style">> & { style?: string } = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element as HTMLElementTagNameMap[Tag];
}

/** Replaces an element's content with a message, and clears its error style. */
export function showMessage(container: Element, ...message: (Node | string)[]): void {
  container.classList.remove("failed");
  container.replaceChildren(...message);
}

/** Shows an error in an element. A request that was cancelled is not an error, and shows nothing. */
export function showError(container: Element, error: unknown): void {
  if (error instanceof DOMException && error.name === "AbortError") return;
  // The browser's fetch throws a TypeError when the network fails.
  showMessage(
    container,
    error instanceof TypeError
      ? "The gateway cannot be reached. Check the connection, and try again."
      : (error as Error).message,
  );
  container.classList.add("failed");
}

/**
 * Returns a function that runs `work` whenever it is called with a new input, and aborts the run for the previous
 * input. Errors are shown in `container`.
 */
export function runOnChange<Input>(
  container: Element,
  work: (input: Input, signal: AbortSignal) => Promise<void>,
): (input: Input) => void {
  let lastKey = "";
  let running = new AbortController();
  return (input) => {
    const key = JSON.stringify(input);
    if (key === lastKey) return;
    running.abort();
    lastKey = key;
    running = new AbortController();
    work(input, running.signal).catch((error: unknown) => showError(container, error));
  };
}

/** Makes the browser download `text` as a CSV file with this name. */
export function saveCsv(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

export const warningItems = (warnings: { message: string }[]): HTMLElement[] =>
  warnings.slice(0, 8).map(({ message }) => h("li", {}, message));

export const formatNumber = (value: number | null | undefined): string =>
  value === null || value === undefined ? "–" : String(Number(value.toPrecision(4)));

export const themeColour = (name: string): string =>
  getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();

export const DARK_MODE = matchMedia("(prefers-color-scheme: dark)");

// These colours can be told apart with any kind of colour blindness, on a light or a dark background.
const LINE_COLOURS = ["#1f83c4", "#e06a1b", "#12a37a", "#c96fa5", "#d9a300", "#7d6bd6", "#56b4e9", "#8c8c8c"];

export const lineColour = (i: number): string => LINE_COLOURS[i % LINE_COLOURS.length];
