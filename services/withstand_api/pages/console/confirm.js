import { actions, button, dialog, fault, fill, h } from "./dom.js";
import { said } from "./text.js";
import { t } from "./words.js";

// Asks before what cannot be undone. A refusal of `act` stays in the dialog.
export function confirmThen({ question, about = null, consequence, verb }, act) {
  const problem = h("div");
  const goOn = () => act().then(() => box.close(), (error) => fill(problem, fault(said(error.message))));
  const box = dialog(question, about, h("p", {}, consequence), problem, actions(button(t("Cancel"), () => box.close()), button(verb, goOn, { class: "danger" })));
}
