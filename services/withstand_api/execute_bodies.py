"""Checks what an execute body holds besides its inputs."""

from collections.abc import Mapping
from typing import Any

from withstand.errors import InputError
from withstand.messages import Message
from withstand_analyses.core.analysis import Analysis, Output
from withstand_analyses.core.fields import nearest
from withstand_analyses.core.outputs import declared_outputs, media_type
from withstand_analyses.core.validation import load
from withstand_http.schemas import Execute
from withstand_http.service import service
from withstand_jobs import callbacks


def checked_envelope(analysis: Analysis, body: Any) -> dict[str, Any]:
    if not isinstance(body, dict):
        raise InputError(
            Message("request.not-an-object", 'Must be an object such as {{"inputs": {{...}}}}.'), field="body"
        )
    for name in body.keys() & analysis.inputs._declared_fields.keys() - Execute._declared_fields.keys():
        raise InputError(Message("request.inputs-outside", 'Inputs go inside "inputs": {{...}}.'), field=name)
    envelope = load(Execute, body)
    if envelope.get("process", analysis.id) != analysis.id:
        raise InputError(
            Message(
                "request.other-process",
                "Names another process than the URL, which is for {process}.",
                process=analysis.id,
            ),
            field="process",
        )
    declared = declared_outputs(analysis)
    for name, wanted in envelope.get("outputs", {}).items():
        if name not in declared:
            raise InputError(
                Message("request.unknown-output", "Unknown output. {hint}", hint=nearest(name, declared)),
                field=f"outputs.{name}",
            )
        _check_format(declared[name], wanted.get("format", {}), envelope["response"], f"outputs.{name}.format")
    for name, url in envelope.get("subscriber", {}).items():
        refusal = callbacks.refusal(url, service().settings.callback_hosts)
        if refusal:
            raise InputError(refusal, field=f"subscriber.{name}")
    return envelope


def _check_format(output: Output, wanted: Mapping[str, Any], response: str, field: str) -> None:
    own = media_type(output)
    if wanted.get("mediaType", own) != own:
        raise InputError(
            Message(
                "request.output-format", "This output is {media_type}. Download other formats with ?f=.", media_type=own
            ),
            field=field,
        )
    is_file = output.kind in ("figure", "file")
    encodings = ["utf-8"] if not is_file or own.startswith("text/") else []
    if is_file:
        encodings += ["binary"] if response == "raw" else ["base64", "binary"]
    if wanted.get("encoding", encodings[0]).lower() not in encodings:
        raise InputError(
            Message(
                "request.output-encoding",
                "In a {response} response it is {encodings: or }.",
                response=response,
                encodings=list(encodings),
            ),
            field=f"{field}.encoding",
        )
