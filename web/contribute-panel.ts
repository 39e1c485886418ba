import { byId, h, saveCsv, showError, showMessage } from "./dom.ts";
import { FormsDocument, OfferTableDocument, type Resolution, WishDocument } from "./generated/graphql.js";
import { api } from "./state.ts";

interface FormFields {
  text(name: string): string;
  file(name: string): File;
  button?: string;
}

/** Calls `send` when the form with this id is submitted, and shows any failure in the form's status line. */
function onSubmit(id: string, send: (fields: FormFields, status: Element) => Promise<void>): void {
  const form = byId<HTMLFormElement>(id);
  const status = form.querySelector(".status") as Element;
  form.onsubmit = (event) => {
    event.preventDefault();
    const data = new FormData(form);
    showMessage(status, "Working…");
    const fields = {
      text: (name: string) => String(data.get(name)).trim(),
      file: (name: string) => data.get(name) as File,
      button: (event.submitter as HTMLButtonElement | null)?.value,
    };
    send(fields, status).catch((error: unknown) => showError(status, error));
  };
}

onSubmit("forms", async ({ text, button }, status) => {
  const variables = {
    set: text("set"),
    resolution: text("resolution") as Resolution,
    from: Number(text("from")),
    to: Number(text("to")),
  };
  const { tableTemplate, descriptionForm } = await api.request(FormsDocument, variables);
  saveCsv(`${button}.csv`, (button === "template" ? tableTemplate : descriptionForm).csv);
  showMessage(status);
});

onSubmit("offer", async ({ text, file }, status) => {
  const files = {
    table: file("table"),
    description: file("description"),
    script: file("script").name ? file("script") : undefined,
  };
  const { faults } = (
    await api.request(OfferTableDocument, {
      ...files,
      id: text("id"),
      set: byId("offered-set").value,
      contact: text("contact") || undefined,
    })
  ).submitTable;
  if (faults.length === 0)
    return showMessage(status, "Thank you. It appears in the catalog once an admin approves it.");
  showMessage(
    status,
    "Correct these errors, and choose the files again:",
    h("ul", {}, ...faults.map(({ file, message }) => h("li", {}, `In the ${file}, ${message}`))),
  );
  status.classList.add("failed");
});

onSubmit("wish", async ({ text }, status) => {
  await api.request(WishDocument, {
    name: text("name"),
    note: text("note") || undefined,
    contact: text("contact") || undefined,
  });
  showMessage(status, "Thank you. The admins have your request.");
});
