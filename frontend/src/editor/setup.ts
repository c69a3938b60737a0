import { bracketMatching, HighlightStyle, syntaxHighlighting } from '@codemirror/language'
import { highlightSelectionMatches, search, searchKeymap } from '@codemirror/search'
import type { Extension, Text } from '@codemirror/state'
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view'
import { tags } from '@lezer/highlight'
import type { diag } from '@/api'
import { languageOf } from './language'
import './editor.css'

const colours = HighlightStyle.define([
  { tag: [tags.keyword, tags.meta], color: 'var(--code-keyword)' },
  { tag: tags.string, color: 'var(--code-string)' },
  { tag: [tags.number, tags.bool, tags.atom], color: 'var(--code-number)' },
  { tag: tags.comment, color: 'var(--code-comment)' },
  { tag: tags.propertyName, color: 'var(--code-name)' },
  { tag: tags.typeName, color: 'var(--code-type)' },
  { tag: tags.labelName, color: 'var(--code-type)', fontWeight: '600' },
])

/** What every view of a file has: its colours, line numbers and search. */
export function viewing(name: string): Extension {
  return [
    languageOf(name),
    syntaxHighlighting(colours),
    lineNumbers(),
    highlightSpecialChars(),
    bracketMatching(),
    highlightSelectionMatches({ minSelectionLength: 2 }),
    search({ top: true }),
    keymap.of(searchKeymap),
    EditorView.contentAttributes.of({ 'aria-label': name, tabindex: '0' }),
  ]
}

/** The back end counts columns in characters, the editor in UTF-16 units. */
export function offsetOf(doc: Text, { line, column }: diag.Pos): number {
  const { from, text } = doc.line(Math.max(1, Math.min(line, doc.lines)))
  return from + [...text].slice(0, Math.max(0, column - 1)).join('').length
}

export function positionOf(doc: Text, offset: number): diag.Pos {
  const { from, number, text } = doc.lineAt(offset)
  return { line: number, column: [...text.slice(0, offset - from)].length + 1 }
}
