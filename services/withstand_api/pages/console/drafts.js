// What was typed belongs to one entry of the tab's history: Back and Reload find it, and a new visit starts blank.

const PREFIX = "draft-";

function entry() {
  if (!history.state?.entry) history.replaceState({ entry: `${PREFIX}${Date.now()}-${Math.random()}` }, "");
  return history.state.entry;
}

function store(key, text) {
  const older = Object.keys(sessionStorage).filter((each) => each.startsWith(PREFIX) && each !== key).sort();
  for (;;) {
    try {
      return sessionStorage.setItem(key, text);
    } catch {
      // The storage is full. The oldest drafts give way; one too large even then is not kept in an outdated state.
      if (!older.length) return sessionStorage.removeItem(key);
      sessionStorage.removeItem(older.shift());
    }
  }
}

export function draftOfPage() {
  const key = entry();
  const draft = {
    saved: JSON.parse(sessionStorage.getItem(key)),
    save(value) {
      draft.saved = value;
      store(key, JSON.stringify(value));
    },
  };
  return draft;
}

export const showAgain = () => dispatchEvent(new HashChangeEvent("hashchange"));

// Opens a page whose form starts from `draft`.
export function openWith(address, draft) {
  history.pushState(null, "", address);
  draftOfPage().save(draft);
  showAgain();
}
