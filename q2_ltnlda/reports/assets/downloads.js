"use strict";
// Buttons that save a figure or its numbers.

const FORMULA = new RegExp(REPORT.formula);

function tsvCell(value) {
  if (typeof value !== "string") return value === null || value === undefined ? "" : String(value);
  const isFormula = FORMULA.test(value) && !/^-\d+(\.\d+)?$/.test(value);
  const text = isFormula ? `'${value}` : value;
  return /["\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function save(url, name) {
  const link = Object.assign(document.createElement("a"), { href: url, download: name });
  document.body.append(link);
  link.click();
  link.remove();
}

function addDownload(owner, format, makeUrl) {
  const button = Object.assign(document.createElement("button"), { type: "button" });
  button.textContent = format.toUpperCase();
  const title = owner.querySelector("[aria-label]").getAttribute("aria-label");
  button.setAttribute("aria-label", `Download “${title}” as ${button.textContent}`);
  button.addEventListener("click", async () => save(await makeUrl(), `${owner.id}.${format}`));
  owner.querySelector(".downloads").append(button);
}

function addTsvDownload(owner, makeRows) {
  addDownload(owner, "tsv", () => {
    const text = makeRows().map((row) => `${row.map(tsvCell).join("\t")}\n`).join("");
    return URL.createObjectURL(new Blob([text], { type: "text/tab-separated-values" }));
  });
}

for (const owner of document.querySelectorAll(".table")) {
  const content = (cell) => cell.dataset.value ?? cell.textContent.replace(/\s+/g, " ").trim();
  const shown = () => [...owner.querySelectorAll("tr")].map((row) => [...row.cells].map(content));
  // A long table shows only its first rows.
  addTsvDownload(owner, () => REPORT.tables?.[owner.id] ?? shown());
}
