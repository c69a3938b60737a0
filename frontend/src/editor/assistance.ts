// What the back end knows about the text: completion, hover and definitions.
import { autocompletion, type CompletionContext, type CompletionResult } from '@codemirror/autocomplete'
import type { Diagnostic } from '@codemirror/lint'
import type { EditorState, Extension, Text } from '@codemirror/state'
import { EditorView, hoverTooltip, keymap, type Tooltip } from '@codemirror/view'
import { call, type diag, type ide } from '@/api'
import { attempt } from '@/ui'
import { offsetOf, positionOf } from './setup'

function element(tag: string, className: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { className, textContent: text })
}

export function assistance(project: number, file: string, show: (definition: diag.Span) => void): Extension {
  const place = ({ doc }: EditorState, offset: number): ide.PlaceRequest => ({ project, file, text: doc.toString(), at: positionOf(doc, offset) })

  // Help that cannot be had is left out; the shell tells of an outage.
  const complete = async (context: CompletionContext): Promise<CompletionResult | null> => {
    const word = context.matchBefore(/[A-Za-z_]\w*/)
    const inComment = context.matchBefore(/\/\/.*/)
    if (inComment || (!word && !context.explicit && !context.matchBefore(/"/))) return null
    const names = await call('Complete', place(context.state, context.pos)).catch(() => [])
    const options = names.map(({ label, kind, detail }, index) => ({ label, detail: detail || kind, sortText: String(index).padStart(6, '0') }))
    return { from: word?.from ?? context.pos, options, validFor: /^\w*$/ }
  }

  const explain = async ({ state }: EditorView, offset: number): Promise<Tooltip | null> => {
    const hover = await call('Hover', place(state, offset)).catch(() => null)
    if (!hover) return null
    const dom = element('div', 'hover-card', '')
    dom.append(element('code', '', hover.title), ...(hover.text ? [element('span', 'muted', hover.text)] : []))
    return { pos: offsetOf(state.doc, hover.span.start), end: offsetOf(state.doc, hover.span.end), above: true, create: () => ({ dom }) }
  }

  const define = (view: EditorView, offset: number): boolean => {
    void attempt(call('Definition', place(view.state, offset)).then((span) => span && show(span)))
    return true
  }

  return [
    autocompletion({ override: [complete], icons: false }),
    hoverTooltip(explain),
    keymap.of([{ key: 'F12', run: (view) => define(view, view.state.selection.main.head) }]),
    EditorView.domEventHandlers({ mousedown: (event, view) => (event.ctrlKey || event.metaKey) && define(view, view.posAtCoords(event, false)) }),
  ]
}

/** Turns the back end's problems into marks in the text that they were found in. */
export function marksOf(doc: Text, problems: diag.Diagnostic[]): Diagnostic[] {
  return problems.filter(({ span }) => span.start.line > 0).map(({ span, severity, message, hint }) => {
    const from = offsetOf(doc, span.start)
    const to = span.start.column === 0 ? doc.lineAt(from).to : Math.max(from, offsetOf(doc, span.end))
    return { from, to, severity, message: hint ? `${message}\nHint: ${hint}` : message }
  })
}
