import { Compartment, EditorState, type Range, type Text } from '@codemirror/state'
import { Decoration, EditorView, WidgetType, type DecorationSet } from '@codemirror/view'
import { useEffect, useEffectEvent, useRef, type ReactNode } from 'react'
import { classes, type Tone } from '@/ui'
import { viewing } from './setup'

/** Tints lines, counted from 1, and may put a short note after the first. */
export interface LineMark {
  line: number
  last?: number
  tone: Tone
  note?: string
}

class Note extends WidgetType {
  constructor(readonly text: string, readonly tone: Tone) {
    super()
  }

  eq(other: Note): boolean {
    return other.text === this.text && other.tone === this.tone
  }

  toDOM(): HTMLElement {
    return Object.assign(document.createElement('span'), { className: `tag line-note tone-${this.tone}`, textContent: this.text })
  }

  ignoreEvent(): boolean {
    return false
  }
}

function decorate(doc: Text, marks: LineMark[]): DecorationSet {
  const ranges: Range<Decoration>[] = []
  for (const { line, last = line, tone, note } of marks.filter((mark) => mark.line >= 1 && mark.line <= doc.lines)) {
    for (let number = line; number <= Math.min(last, doc.lines); number++) {
      ranges.push(Decoration.line({ class: `marked-line tone-${tone}` }).range(doc.line(number).from))
    }
    if (note) ranges.push(Decoration.widget({ widget: new Note(note, tone), side: 1 }).range(doc.line(line).to))
  }
  return Decoration.set(ranges, true)
}

interface CodeViewProps {
  /** The file's name, which chooses the highlighting. */
  name: string
  text: string
  marks?: LineMark[]
  /** A line to scroll to. */
  line?: number | null
  onLineClick?: (line: number) => void
}

const marking = new Compartment()

/** A read-only view of a text of any length. It fills its parent, which must be a flex column. */
export function CodeView({ name, text, marks, line, onLineClick }: CodeViewProps): ReactNode {
  const parent = useRef<HTMLDivElement>(null)
  const view = useRef<EditorView>(null)
  const click = useEffectEvent((event: MouseEvent, clicked: EditorView) => {
    onLineClick?.(clicked.state.doc.lineAt(clicked.posAtCoords(event, false)).number)
  })
  useEffect(() => {
    const extensions = [viewing(name), EditorState.readOnly.of(true), marking.of([]), EditorView.domEventHandlers({ click: (event, clicked) => click(event, clicked) })]
    const created = new EditorView({ doc: text, extensions, parent: parent.current ?? undefined })
    view.current = created
    return () => created.destroy()
  }, [name, text])
  useEffect(() => {
    view.current?.dispatch({ effects: marking.reconfigure(EditorView.decorations.of(decorate(view.current.state.doc, marks ?? []))) })
  }, [name, text, marks])
  useEffect(() => {
    const doc = view.current?.state.doc
    if (doc && line) view.current?.dispatch({ effects: EditorView.scrollIntoView(doc.line(Math.max(1, Math.min(line, doc.lines))).from, { y: 'center' }) })
  }, [name, text, line])
  return <div ref={parent} className={classes('code', onLineClick && 'clickable')} />
}
