"""The protocol's requests and notifications, each as a function of the session."""

from __future__ import annotations

import asyncio
import logging
import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, TypeVar

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from tfs.errors import TfsError
from tfs.lsp.completion import context_at
from tfs.lsp.diagnostics import shortened
from tfs.lsp.names import Name, Names, Place
from tfs.lsp.occurrences import Occurrence, language_of
from tfs.lsp.session import Session
from tfs.syntax.includes import included_file
from tfs.syntax.patterns import NAME_CHARACTER

_Handler = TypeVar("_Handler", bound=Callable[..., Any])
_HANDLERS: list[tuple[str, object, Callable[..., Any]]] = []

_PATIENCE = 20  # seconds for a hover or a completion
_QUOTED_LINES = 12
_MOST_SYMBOLS = 200
_REQUEST_FAILED = -32803
_SYMBOLS = {
    "type": lsp.SymbolKind.Class,
    "instance": lsp.SymbolKind.Object,
    "class": lsp.SymbolKind.Namespace,
    "set": lsp.SymbolKind.Enum,
}


def server() -> Session:
    session = Session()
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_fault)
    for method, options, handler in _HANDLERS:
        session.feature(method, options)(handler)
    return session


def _is_fault(record: logging.LogRecord) -> bool:
    """A request that is refused has its answer, and needs no traceback in the editor's log."""
    return not (record.exc_info and isinstance(record.exc_info[1], JsonRpcException))


def _handles(method: str, options: object = None) -> Callable[[_Handler], _Handler]:
    def register(handler: _Handler) -> _Handler:
        _HANDLERS.append((method, options, handler))
        return handler

    return register


# Files. pygls passes the session to a first parameter that is called `ls`.


@_handles(lsp.INITIALIZE)
def _initialize(ls: Session, params: lsp.InitializeParams) -> None:
    options = params.initialization_options
    if isinstance(options, dict) and isinstance(top := options.get("top"), str):
        ls.chosen_top = os.path.abspath(os.path.join(ls.workspace.root_path or "", top))  # noqa: PTH100, PTH118


@_handles(lsp.SHUTDOWN)
def _shutdown(ls: Session, _: None) -> None:
    ls.stop_workers()


@_handles(lsp.TEXT_DOCUMENT_DID_OPEN)
def _opened(ls: Session, params: lsp.DidOpenTextDocumentParams) -> None:
    ls.opened(params.text_document.uri)


@_handles(lsp.TEXT_DOCUMENT_DID_CHANGE)
def _changed(ls: Session, params: lsp.DidChangeTextDocumentParams) -> None:
    ls.changed(ls.texts.file(params.text_document.uri))


@_handles(lsp.TEXT_DOCUMENT_DID_SAVE)
def _saved(ls: Session, params: lsp.DidSaveTextDocumentParams) -> None:
    ls.changed(ls.texts.file(params.text_document.uri), is_saved=True)


@_handles(lsp.TEXT_DOCUMENT_DID_CLOSE)
async def _closed(ls: Session, params: lsp.DidCloseTextDocumentParams) -> None:
    await ls.closed(params.text_document.uri)


@_handles(lsp.TEXT_DOCUMENT_CODE_ACTION)
def _quick_fixes(ls: Session, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    uri, asked = params.text_document.uri, params.range
    return [
        lsp.CodeAction(
            f"Change to {fix.new_text}",
            lsp.CodeActionKind.QuickFix,
            [each.diagnostic],
            edit=lsp.WorkspaceEdit({uri: [fix]}),
        )
        for each in ls.findings(ls.texts.file(uri))
        for fix in each.fixes
        if asked.start.line <= fix.range.start.line <= asked.end.line
    ]


# Names. Parsing a large file takes a while, so it is done in a thread.


async def _under_cursor(
    ls: Session, params: Any
) -> tuple[str, Names, Occurrence | None, Name | None]:
    file, project = await ls.project(params.text_document.uri)
    names = await project.names()
    found = await asyncio.to_thread(names.at, file, ls.texts.offset(file, params.position))
    return file, names, found, found and names.name(file, found)


def _locations(ls: Session, places: Iterable[Place]) -> list[lsp.Location]:
    return [ls.texts.location(file, each.start, each.end) for file, each in places]


@_handles(lsp.TEXT_DOCUMENT_DEFINITION)
async def _definition(ls: Session, params: lsp.DefinitionParams) -> list[lsp.Location]:
    file, names, found, name = await _under_cursor(ls, params)
    if found and found.kind == "file" and (included := included_file(found.name, file)):
        return [ls.texts.location(str(included), 0, 0)]
    return _locations(ls, await asyncio.to_thread(names.definitions, name) if name else [])


@_handles(lsp.TEXT_DOCUMENT_REFERENCES)
async def _references(ls: Session, params: lsp.ReferenceParams) -> list[lsp.Location]:
    _, names, _, name = await _under_cursor(ls, params)
    places = await asyncio.to_thread(lambda: list(names.places(name)) if name else [])
    return _locations(
        ls, (p for p in places if params.context.include_declaration or not p[1].defines)
    )


@_handles(lsp.TEXT_DOCUMENT_RENAME)
async def _rename(ls: Session, params: lsp.RenameParams) -> lsp.WorkspaceEdit:
    _, names, _, name = await _under_cursor(ls, params)
    try:
        if name is None:
            raise TfsError("there is no name here to rename")
        places = await asyncio.to_thread(names.renamed, name, params.new_name)
    except TfsError as error:
        raise JsonRpcException(error.message.text, _REQUEST_FAILED) from None
    edits: dict[str, list[lsp.TextEdit]] = {}
    for place in _locations(ls, places):
        edits.setdefault(place.uri, []).append(lsp.TextEdit(place.range, params.new_name))
    return lsp.WorkspaceEdit(edits)


def _symbols(ls: Session, names: Names, file: str, query: str = "") -> list[lsp.SymbolInformation]:
    return [
        lsp.SymbolInformation(
            name=each.name,
            kind=lsp.SymbolKind.Function if each.kind == "rule" else _SYMBOLS[name.space],
            location=ls.texts.location(file, each.start, each.end),
        )
        for each in (names.within(file) if query in ls.texts.text(file).lower() else ())
        if each.defines and query in each.name.lower() and (name := names.name(file, each))
    ]


@_handles(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
async def _outline(ls: Session, params: lsp.DocumentSymbolParams) -> list[lsp.SymbolInformation]:
    file, project = await ls.project(params.text_document.uri)
    return await asyncio.to_thread(_symbols, ls, await project.names(), file)


@_handles(lsp.WORKSPACE_SYMBOL)
async def _search(ls: Session, params: lsp.WorkspaceSymbolParams) -> list[lsp.SymbolInformation]:
    found: list[lsp.SymbolInformation] = []
    for project in list(ls.projects.values()):
        names = await project.names()
        for file in names.reading.files:
            if len(found) < _MOST_SYMBOLS:
                found += await asyncio.to_thread(_symbols, ls, names, file, params.query.lower())
    return found[:_MOST_SYMBOLS]


# Hover and completion. A client cancels these often, which must not end the worker.


async def _described(ls: Session, question: str, *arguments: object) -> Any:
    return await asyncio.shield(ls.describer.ask(question, *arguments, seconds=_PATIENCE))


@_handles(lsp.TEXT_DOCUMENT_HOVER)
async def _hover(ls: Session, params: lsp.HoverParams) -> lsp.Hover | None:
    file, names, found, name = await _under_cursor(ls, params)
    if found is None or name is None:
        return None
    _, project = await ls.project(params.text_document.uri)
    text = ""
    if name.space in ("type", "instance", "lemma"):
        # A lexc analyzer has no types, so a rule is described by its own file.
        top = file if found.kind == "rule" and not names.reading.types else project.top
        with suppress(TfsError):
            text, is_rule = await _described(
                ls, "hover", top, project.version, name.space, name.key
            )
            if is_rule:
                text = f"{await ls.examples(top, project.version, name.key)}\n\n{text}".strip()
    text = text or await asyncio.to_thread(_as_written, ls, names, name)
    if not text:
        return None
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    markdown = f"{fence}text\n{shortened(text, project.top)}\n{fence}"
    where = ls.texts.range(file, found.start, found.end)
    return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.Markdown, markdown), where)


def _as_written(ls: Session, names: Names, name: Name) -> str:
    """The lines from a name's definition to the next definition."""
    for file, each in names.definitions(name)[:1]:
        text, others = ls.texts.text(file), [one.start for one in names.within(file) if one.defines]
        start = max([0, *(at for at in others if at <= each.start)])
        end = next((text.rfind("\n", 0, at) for at in others if "\n" in text[start:at]), len(text))
        lines = text[text.rfind("\n", 0, start) + 1 : end].strip().splitlines()
        return "\n".join([*lines[:_QUOTED_LINES], *["..."] * (len(lines) > _QUOTED_LINES)])
    return ""


@_handles(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=[".", "["]))
async def _completion(ls: Session, params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    file, project = await ls.project(params.text_document.uri)
    if not project.reading.types:
        await project.names()
    text, reading = ls.texts.text(file), project.reading
    end = start = ls.texts.offset(file, params.position)
    while start and re.match(NAME_CHARACTER, text[start - 1]):
        start -= 1
    kind, language = lsp.CompletionItemKind.Class, language_of(file, text)
    if language in ("lexc", "twolc"):
        names, files = (
            Names(reading, ls.texts.text),
            reading.files if language == "lexc" else [file],
        )
        every = await asyncio.to_thread(lambda: [o for each in files for o in names.within(each)])
        words = [each.name for each in every if each.defines and each.kind in ("class", "set")]
    elif language != "tdl":
        words = list(reading.types.values())
    else:
        context = await asyncio.to_thread(context_at, text[:start])
        is_feature = context.wants == "feature"
        kind = lsp.CompletionItemKind.Field if is_feature else kind
        words = list(reading.features if is_feature else reading.types.values())
        if context.wants in ("feature", "type"):
            with suppress(TfsError):
                words = await _described(ls, "complete", project.top, project.outline, context)
                words += [] if is_feature else sorted(reading.defined.values())
        elif context.wants == "nothing" or not text[start:end]:
            words = []
    where = ls.texts.range(file, start, end)
    return [
        lsp.CompletionItem(
            word, kind=kind, sort_text=f"{rank:06}", text_edit=lsp.TextEdit(where, word)
        )
        for rank, word in enumerate(dict.fromkeys(words))
    ]
