import { acceptCompletion, closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete'
import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands'
import { lintGutter, lintKeymap, setDiagnostics } from '@codemirror/lint'
import { Annotation, EditorState, type ChangeSpec, type Extension } from '@codemirror/state'
import { drawSelection, EditorView, highlightActiveLine, highlightActiveLineGutter, keymap, scrollPastEnd } from '@codemirror/view'
import { useEffect, useEffectEvent, useLayoutEffect, useRef, type ReactNode } from 'react'
import type { diag } from '@/api'
import { outbox } from '@/saving'
import { go, sourceHref } from '@/shell'
import { assistance, marksOf } from './assistance'
import { offsetOf, positionOf, viewing } from './setup'

interface CodeEditorProps {
  project: number
  file: string
  text: string
  onChange: (text: string) => void
  onCursor: (at: diag.Pos) => void
  /** The file's problems, with the text that they were found in. */
  checked?: { text: string; problems: diag.Diagnostic[] }
  /** The cursor goes there whenever this is a new object. */
  reveal?: diag.Pos
  readOnly?: boolean
}

/** Each file keeps its cursor, scroll position and undo history while other things are shown. */
const putAside = new Map<string, { state: EditorState; scroll: ReturnType<EditorView['scrollSnapshot']> }>()
const fromOutside = Annotation.define<boolean>()

function editing(project: number, file: string): Extension {
  const save = (): boolean => Boolean(outbox.flush())
  return [
    viewing(file),
    lintGutter(),
    history(),
    drawSelection(),
    highlightActiveLine(),
    highlightActiveLineGutter(),
    closeBrackets(),
    scrollPastEnd(),
    EditorState.allowMultipleSelections.of(true),
    EditorView.clickAddsSelectionRange.of((event) => event.altKey),
    assistance(project, file, ({ file: there, start }) => go(sourceHref(there, start.line, start.column))),
    keymap.of([{ key: 'Mod-s', run: save }, { key: 'Tab', run: acceptCompletion }, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...lintKeymap, indentWithTab]),
  ]
}

/** The one replacement that turns a text into another, so that the cursor stays where it can. */
function difference(before: string, after: string): ChangeSpec {
  let from = 0
  let same = 0
  const shorter = Math.min(before.length, after.length)
  while (from < shorter && before[from] === after[from]) from++
  while (from + same < shorter && before[before.length - 1 - same] === after[after.length - 1 - same]) same++
  return { from, to: before.length - same, insert: after.slice(from, after.length - same) }
}

/** Edits one file of a project. Give it a key for each file. */
export function CodeEditor({ project, file, text, onChange, onCursor, checked, reveal, readOnly = false }: CodeEditorProps): ReactNode {
  const parent = useRef<HTMLDivElement>(null)
  const view = useRef<EditorView>(null)
  const firstText = useEffectEvent(() => text)
  const report = useEffectEvent((state: EditorState, typed: boolean) => {
    if (typed) onChange(state.doc.toString())
    onCursor(positionOf(state.doc, state.selection.main.head))
  })

  useLayoutEffect(() => {
    const key = `${project}/${file}`
    const earlier = putAside.get(key)
    const created = new EditorView({
      state: earlier?.state ?? EditorState.create({ doc: firstText(), extensions: [editing(project, file), EditorState.readOnly.of(readOnly)] }),
      scrollTo: earlier?.scroll,
      parent: parent.current ?? undefined,
      dispatchTransactions(transactions, target) {
        target.update(transactions)
        report(target.state, transactions.some((transaction) => transaction.docChanged && !transaction.annotation(fromOutside)))
      },
    })
    view.current = created
    report(created.state, false)
    return () => {
      putAside.set(key, { state: created.state, scroll: created.scrollSnapshot() })
      created.destroy()
    }
  }, [project, file, readOnly])

  useLayoutEffect(() => {
    const shown = view.current?.state.doc.toString() ?? text
    if (shown !== text) view.current?.dispatch({ changes: difference(shown, text), annotations: fromOutside.of(true) })
  }, [text])

  // Marks found in an older text stay where typing has moved them.
  const problems = checked?.text === text ? checked.problems : undefined
  useEffect(() => {
    if (problems) view.current?.dispatch(setDiagnostics(view.current.state, marksOf(view.current.state.doc, problems)))
  }, [problems])

  useEffect(() => {
    if (!reveal || !view.current) return
    const anchor = offsetOf(view.current.state.doc, reveal)
    view.current.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: 'center' }) })
    view.current.focus()
  }, [reveal])

  return <div ref={parent} className="code" />
}
