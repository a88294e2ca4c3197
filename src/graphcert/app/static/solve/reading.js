// How the file was read: in words, and as its first rows under the role of each column.

import { html } from "../js/dom.js";
import { canSay, say } from "../js/words.js";

export const english = (kind, text) => html("p", { class: kind, lang: "en" }, text);

export const readingParts = ({ summary, warnings = [], error }) => [
  summary && english("summary", summary),
  ...warnings.map((warning) => english("note", warning)),
  error && english("fault", error),
];

/** The text of --columns once this column has this role, which is "" for none. */
function withRole(text, column, former, role) {
  const pairs = (text ?? "").split(",").filter((pair) => pair.includes("="));
  const given = new Map(
    pairs.map((pair) => [pair.split("=")[0].trim(), pair.slice(pair.indexOf("=") + 1)]),
  );
  if (former) given.delete(former);
  if (role) given.set(role, column);
  else if (former) given.set(former, "-");
  return [...given].map((pair) => pair.join("=")).join(",") || undefined;
}

/** `setColumns(text)` takes a new value for --columns, whose present one is `text`. */
export function rowTable({ names, rows, roles = [], columns = [] }, text, setColumns) {
  if (!names?.length) return null;
  const heads = names.map((name, at) => {
    const asked = (text ?? "").split(",").find((pair) => pair.endsWith(`=${name}`));
    const role = (columns.length === names.length ? columns[at] : asked?.split("=")[0]) ?? "";
    const option = (value) => {
      const key = `role.${value || "none"}`;
      return html(
        "option",
        { value, selected: value === role && "" },
        canSay(key) ? say(key) : value,
      );
    };
    const attributes = {
      ...{ class: role && "has-role", "data-key": `column-${at}` },
      "aria-label": say("solve.role_of", { column: name }),
      change: ({ target }) =>
        setColumns(withRole(text, name, roles.includes(role) && role, target.value)),
    };
    const picker =
      roles.length > 0 &&
      html("select", attributes, ...[...new Set(["", ...roles, role])].map(option));
    return html("th", { scope: "col" }, name || "–", picker);
  });
  const line = (row) => html("tr", {}, ...row.map((cell) => html("td", {}, cell)));
  return html(
    "table",
    {},
    html("thead", {}, html("tr", {}, ...heads)),
    html("tbody", {}, ...rows.map(line)),
  );
}
