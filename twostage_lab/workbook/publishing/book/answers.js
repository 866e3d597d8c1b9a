// The exercises whose answer can be typed into a box.

import { judge } from "../../exercises/judge.js";
import { element } from "../../picture/page/dom.js";

document.addEventListener("DOMContentLoaded", () => {
  for (const form of document.querySelectorAll("form")) {
    const { exercise, truth } = form.dataset;
    if (!exercise || !truth) continue;
    const data = JSON.parse(truth);
    const id = `answer-${exercise}`;
    const box = element("input", { id, type: "text", placeholder: data.form, autocomplete: "off" });
    const verdict = element("output", { for: id });
    const label = element("label", { for: id }, `Your answer to ${exercise}`);
    form.append(label, box, element("button", {}, "Check"), verdict);
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const { right, message } = judge(data, box.value);
      verdict.textContent = message;
      verdict.dataset.right = String(right);
    });
    box.addEventListener("input", () => verdict.replaceChildren());
  }
});
