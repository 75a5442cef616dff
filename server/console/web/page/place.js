// Every view has a URL, such as #/vertex?id=ada. It is all in the fragment, which a browser sends
// to no server.

/** @typedef {Record<string, string | undefined>} Query */

/**
 * @param {string} path
 * @param {Query} query Empty values are left out.
 */
export function urlFor(path, query) {
  const search = new URLSearchParams();
  for (const [key, value] of Object.entries(query)) {
    if (value) search.set(key, value);
  }
  return `#/${path}?${search}`;
}

export class Place {
  /** @param {string} url A fragment. */
  constructor(url) {
    const [path, ...rest] = url.replace(/^#\/?/, "").split("?");
    this.url = url;
    this.path = path;
    /** @type {Query} */
    this.query = Object.fromEntries(new URLSearchParams(rest.join("?")));
    const { id = "", u = "", v = "" } = this.query;
    /** The vertices that the view is about. The rest of the query holds its options. */
    this.subject = { id, u, v };
  }

  /** @param {Place} other */
  hasSubjectOf(other) {
    return urlFor(this.path, this.subject) === urlFor(other.path, other.subject);
  }
}
