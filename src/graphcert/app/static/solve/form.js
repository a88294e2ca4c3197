// A control for each option that a command declares.

import { html } from "../js/dom.js";
import { canSay, say } from "../js/words.js";

/** The message, or else the English that the command itself gives. */
export const inWords = (key, english) =>
  canSay(key) ? html("span", {}, say(key)) : html("span", { lang: "en" }, english);

function choice(attributes, options, value, set) {
  const items = options.map(([own, text]) =>
    html("option", { selected: own === value && "" }, text),
  );
  const change = ({ target }) => set(options[target.selectedIndex][0]);
  return html("select", { ...attributes, change }, ...items);
}

function filePicker(attributes, name, { files, setFile }) {
  const input = html("input", {
    type: "file",
    hidden: "",
    "data-slot": name,
    change: () => setFile(name, input.files[0]),
  });
  const file = files.get(name);
  const click = () => (file ? setFile(name, null) : input.click());
  const text = file ? say("solve.remove", { file: file.name }) : say("solve.choose");
  return html(
    "div",
    { class: "fields" },
    html("button", { ...attributes, type: "button", click }, text),
    input,
  );
}

function controls(name, field, form) {
  const [value, set] = [form.values[name], (own) => form.set(name, own)];
  const own = { id: `option-${name}`, "data-key": name, "aria-describedby": `help-${name}` };
  const unset = canSay(`usual.${name}`) ? `usual.${name}` : "solve.usual";
  const usual = [undefined, field.default ? `(${field.default})` : say(unset)];
  const text = () =>
    html("input", {
      ...{ ...own, type: "text", value: [value ?? ""].flat().join(), autocomplete: "off" },
      ...{ placeholder: field.default || false, required: field.required && "" },
      list: field.metavar.startsWith("NODE") && "node-names",
      change: ({ target }) => set(target.value.trim() || undefined),
    });
  switch (field.kind) {
    case "switch":
    case "report": {
      const change = ({ target }) => set(target.checked || undefined);
      return [html("input", { ...own, type: "checkbox", checked: value && "", change })];
    }
    case "either":
      return [choice(own, [usual, [true, say("solve.yes")], [false, say("solve.no")]], value, set)];
    case "choice": {
      const named = (word) => [word, canSay(`choice.${word}`) ? say(`choice.${word}`) : word];
      if (field.default) usual[1] = named(field.default)[1];
      const others = field.metavar.split("|").filter((word) => word !== field.default);
      return [choice(own, [usual, ...others.map(named)], value, set)];
    }
    case "file":
      return [filePicker(own, name, form)];
    case "numbers or file":
      return [
        !form.files.has(name) && text(),
        filePicker(form.files.has(name) ? own : { "data-key": name }, name, form),
      ];
    default: {
      if (!field.repeats || field.metavar.endsWith("...")) return [text()];
      const change = ({ target }) => {
        const lines = target.value
          .split("\n")
          .map((line) => line.trim())
          .filter(Boolean);
        set(lines.length ? lines : undefined);
      };
      const placeholder = say("solve.lines", { form: field.metavar });
      return [
        html("textarea", { ...own, rows: 2, placeholder, change }, [value ?? []].flat().join("\n")),
      ];
    }
  }
}

/** `form` has the `values` and the `files` by name, and `set` and `setFile` to change them. */
export function fieldFor(name, field, form) {
  const [flag] = field.flags;
  const made = controls(name, field, form);
  const isBox = ["switch", "report"].includes(field.kind);
  const words = inWords(`label.${name}`, flag.slice(2).replaceAll("-", " "));
  const label = html(
    "label",
    { for: `option-${name}` },
    isBox && made[0],
    words,
    html("code", {}, flag),
  );
  const help = html(
    "p",
    { id: `help-${name}`, class: "quiet" },
    inWords(`help.${name}`, field.help),
  );
  return html("div", { class: "field" }, label, ...(isBox ? [] : made), help);
}
