"""Links from one page of a list to the next."""

from urllib.parse import quote, urlencode

from flask import request

from withstand_http.service import base_url
from withstand_jobs.documents import link


def page_links(offset: int, limit: int, *, more: bool) -> list[dict[str, str]]:
    """`self`, and `next` if there is `more`."""
    url, given = base_url() + quote(request.path), request.args.to_dict()
    links = [link(f"{url}?{urlencode(given)}".rstrip("?"), "self", "This page")]
    if more:
        onward = given | {"offset": str(offset + limit), "limit": str(limit)}
        links.append(link(f"{url}?{urlencode(onward)}", "next", "The next page"))
    return links
