// The form's tables, of items and of tax rows: adding, removing, and Enter from cell to cell.

import { isHeldIn } from "./keys.js";

const cellsOf = (part) => [...part.querySelectorAll("input:not([type=hidden])")];

function visit(cell) {
  cell.focus();
  cell.select();
}

function add(table) {
  const body = table.querySelector("tbody");
  body.append(table.querySelector("template").content.cloneNode(true));
  visit(cellsOf(body.lastElementChild)[0]);
}

function remove(row, next = row.nextElementSibling ?? row.previousElementSibling) {
  const form = row.closest("form");
  row.remove();
  visit(next ? cellsOf(next)[0] : form.querySelector(".field input"));
  form.dispatchEvent(new Event("input"));
}

// After the last cell comes a new row, and Enter in an empty last row leaves the table.
function goOn(table, cell) {
  const [row, cells] = [cell.closest("tr"), cellsOf(table)];
  const next = cells[cells.indexOf(cell) + 1];
  if (!row.nextElementSibling && cellsOf(row).every(({ value }) => !value)) remove(row, null);
  else if (next) visit(next);
  else add(table);
}

export function markRows(errors) {
  for (const table of document.querySelectorAll(".rows")) {
    const said = [];
    for (const cell of cellsOf(table)) {
      const error = errors[`${cell.name}-${cell.closest("tr").sectionRowIndex}`];
      cell.ariaInvalid = Boolean(error);
      if (error) said.push(error);
    }
    table.querySelector(".said").textContent = said.join(" ");
  }
}

export function startRows() {
  for (const table of document.querySelectorAll(".rows")) {
    table.addEventListener("click", ({ target }) => {
      if (target.closest("[data-adds]")) add(table);
      if (target.closest("[data-removes]")) remove(target.closest("tr"));
    });
    table.addEventListener("keydown", (event) => {
      if (!event.target.matches("input") || event.isComposing) return;
      if (event.key === "Enter" && !event.ctrlKey && !event.metaKey) {
        event.preventDefault();
        if (!event.repeat) goOn(table, event.target);
      } else if (isHeldIn(event) && event.key === "Delete") {
        event.preventDefault();
        remove(event.target.closest("tr"));
      }
    });
  }
}
