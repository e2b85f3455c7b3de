// Keeps a dataset in step with its file and its reading options. It draws nothing.

import { call, request } from "../api.js";

export class Reader {
  dataset = null;
  refusal = null;
  #source = null; // the chosen files, or a dataset whose file the service still has
  #read = null; // the source and options that `dataset` or `refusal` came from
  #own = null; // an upload made here, which no job can have used yet
  #queue = Promise.resolve();

  // `options()` gives the reading options as they stand. `onchange(isBusy)` is called before and after each reading.
  constructor(kind, options, onchange) {
    this.kind = kind;
    this.options = options;
    this.onchange = onchange;
  }

  get hasSource() {
    return this.#source !== null;
  }

  choose(files) {
    this.#source = files;
    return this.settle();
  }

  // `useOptions` must make `options()` give those of the dataset.
  adopt(href, useOptions) {
    const source = { href };
    this.#source = source;
    return this.#after(async () => {
      const dataset = await call(`datasets/${href.split("/").pop()}`).catch((refusal) => ({ refusal }));
      if (this.#source !== source) return;
      useOptions(dataset.options ?? {});
      this.#read = { source, options: JSON.stringify(this.options()) };
      this.#show(dataset.refusal ? null : dataset, dataset.refusal);
    });
  }

  // Resolves once the dataset is that of the present file and options.
  settle() {
    return this.#after(async () => {
      const [source, options] = [this.#source, this.options()];
      if (this.#read?.source === source && this.#read.options === JSON.stringify(options)) return;
      this.#read = { source, options: JSON.stringify(options) };
      if (!source) return this.#show(null);
      this.onchange(true);
      try {
        const dataset = await call(`datasets?${new URLSearchParams({ kind: this.kind, ...options })}`, { method: "POST", body: await bodyOf(source) });
        // Each change of an option stores the file anew, so the last try is not left to fill the user's space.
        if (this.#own && this.#own !== source.href) request(this.#own.slice(1), { method: "DELETE" }).catch(() => {});
        this.#own = dataset.href;
        this.#show(dataset);
      } catch (refusal) {
        if (refusal.status !== 400) this.#read = null; // it may pass at the next try
        this.#show(null, refusal);
      }
    });
  }

  #after(step) {
    this.#queue = this.#queue.then(step);
    return this.#queue;
  }

  #show(dataset, refusal = null) {
    Object.assign(this, { dataset, refusal });
    this.onchange(false);
  }
}

async function bodyOf(source) {
  const body = new FormData();
  if (source.href) {
    const path = `datasets/${source.href.split("/").pop()}`;
    body.append("file", await (await request(`${path}/file`)).blob(), (await call(path)).name);
  } else for (const file of source) body.append("file", file);
  return body;
}
