// Completion of names, as an ARIA combobox. In the search box, choosing a name goes to its page.

const NAME_BEFORE = /[^\s!"#$%&'(),./:;<=>[\]^|]*$/;

export function complete(input) {
  const kind = input.dataset.complete;
  delete input.dataset.complete;
  const list = Object.assign(document.createElement("ul"), { id: `${input.id}-names`, hidden: true });
  const wrapper = Object.assign(document.createElement("span"), { className: "completing" });
  const focused = document.activeElement === input;
  input.replaceWith(wrapper);
  wrapper.append(input, list);
  if (focused || input.autofocus) input.focus();
  list.role = "listbox";
  Object.assign(input, { role: "combobox", ariaAutoComplete: "list", autocomplete: "off" });
  input.setAttribute("aria-controls", list.id);

  let names = [];
  let chosen = -1;
  let asked = 0;

  // In a term only the name before the caret is completed; elsewhere, the whole text.
  function span() {
    if (kind !== "term") return [0, input.value.length];
    const end = input.selectionStart;
    return [end - input.value.slice(0, end).match(NAME_BEFORE)[0].length, end];
  }

  function choose(index) {
    chosen = index;
    [...list.children].forEach((item, at) => (item.ariaSelected = at === index));
    input.setAttribute("aria-activedescendant", list.children[index]?.id ?? "");
  }

  function offer(found) {
    asked += 1; // an answer that is still on its way is out of date
    names = found;
    list.replaceChildren(...found.map(option));
    list.hidden = !found.length;
    input.ariaExpanded = !list.hidden;
    choose(-1);
  }

  function option(name, index) {
    const item = Object.assign(document.createElement("li"), { id: `${list.id}-${index}` });
    item.role = "option";
    const note = Object.assign(document.createElement("span"), { className: "kind" });
    note.textContent = name.kind;
    item.append(name.name, note);
    item.addEventListener("mousedown", (event) => {
      event.preventDefault();
      take(name);
    });
    return item;
  }

  function take(name) {
    offer([]);
    if (kind === "term") input.setRangeText(name.name, ...span(), "end");
    else location.assign(name.url);
  }

  input.addEventListener("input", async () => {
    const [start, end] = span();
    const q = input.value.slice(start, end);
    if (!q.trim()) return offer([]);
    const wantsFeature = kind === "term" && /[[.]\s*$/.test(input.value.slice(0, start));
    const turn = ++asked;
    const query = new URLSearchParams({ q, kind: wantsFeature ? "feature" : kind });
    const found = await (await fetch(`/complete?${query}`)).json();
    if (turn === asked) offer(found);
  });

  input.addEventListener("keydown", (event) => {
    if (list.hidden) return;
    if (event.key === "ArrowDown") choose((chosen + 1) % names.length);
    else if (event.key === "ArrowUp") choose((chosen < 1 ? names.length : chosen) - 1);
    else if (event.key === "Escape") offer([]);
    else if (event.key === "Enter" && chosen >= 0) take(names[chosen]);
    else if (event.key === "Tab" && kind === "term" && !event.shiftKey) take(names[Math.max(chosen, 0)]);
    else return;
    event.preventDefault();
    event.stopPropagation();
  });
  input.addEventListener("blur", () => offer([]));
  offer([]);
}
