export const byId = <Kind extends HTMLElement = HTMLInputElement>(id: string): Kind =>
  document.getElementById(id) as Kind;

/** Strings become text nodes, so no name from the data is ever read as HTML. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], "style">> & { style?: string } = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element as HTMLElementTagNameMap[Tag];
}

export function tell(place: Element, ...message: (Node | string)[]): void {
  place.classList.remove("failed");
  place.replaceChildren(...message);
}

export function tellFailure(place: Element, error: unknown): void {
  if (error instanceof DOMException && error.name === "AbortError") return;
  tell(
    place,
    error instanceof TypeError
      ? "The gateway cannot be reached. Check the connection, and try again."
      : (error as Error).message,
  );
  place.classList.add("failed");
}

/** Runs work whenever its input has changed, and calls off what was running for the one before. */
export function latest<Input>(
  place: Element,
  work: (input: Input, signal: AbortSignal) => Promise<void>,
): (input: Input) => void {
  let [last, running] = ["", new AbortController()];
  return (input) => {
    if (JSON.stringify(input) === last) return;
    running.abort();
    [last, running] = [JSON.stringify(input), new AbortController()];
    work(input, running.signal).catch((error: unknown) => tellFailure(place, error));
  };
}

export function save(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

export const warningItems = (warnings: { message: string }[]): HTMLElement[] =>
  warnings.slice(0, 8).map(({ message }) => h("li", {}, message));

export const shown = (value: number | null | undefined): string =>
  value === null || value === undefined ? "–" : String(Number(value.toPrecision(4)));

export const themeColour = (name: string): string =>
  getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();

export const DARK = matchMedia("(prefers-color-scheme: dark)");

// Told apart with any kind of colour blindness, on either background.
const LINE_COLOURS = ["#1f83c4", "#e06a1b", "#12a37a", "#c96fa5", "#d9a300", "#7d6bd6", "#56b4e9", "#8c8c8c"];

export const lineColour = (i: number): string => LINE_COLOURS[i % LINE_COLOURS.length];
