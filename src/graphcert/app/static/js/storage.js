// The browser's storage. Where there is none, as in some private windows, the page still works.

export function recall(key, area = "localStorage") {
  try {
    return JSON.parse(window[area].getItem(key));
  } catch {
    return null;
  }
}

/** Returns whether it was kept. `null` removes the key. */
export function keep(key, value, area = "localStorage") {
  try {
    if (value === null) window[area].removeItem(key);
    else window[area].setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

export function storedKeys() {
  try {
    return Object.keys(localStorage);
  } catch {
    return [];
  }
}

/** The preferences, and where the student last was. */
export const STATE = "graphcert-1";

export const amend = (changes) => keep(STATE, { ...recall(STATE), ...changes });

export const oneOf = (value, choices, usual) => (choices.includes(value) ? value : usual);
