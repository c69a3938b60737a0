import { unifiedMergeView } from '@codemirror/merge'
import { EditorState } from '@codemirror/state'
import { EditorView } from '@codemirror/view'
import { useEffect, useRef, type ReactNode } from 'react'
import { viewing } from './setup'

/** The lines that differ between two versions of a file. It is as tall as it needs to be. */
export function DiffView({ name, before, after }: { name: string; before: string; after: string }): ReactNode {
  const parent = useRef<HTMLDivElement>(null)
  useEffect(() => {
    const differences = unifiedMergeView({
      original: before, mergeControls: false, gutter: false, collapseUnchanged: { margin: 3 }, diffConfig: { scanLimit: 20_000, timeout: 500 },
    })
    const extensions = [viewing(name), EditorState.readOnly.of(true), EditorView.lineWrapping, differences]
    const view = new EditorView({ doc: after, extensions, parent: parent.current ?? undefined })
    return () => view.destroy()
  }, [name, before, after])
  return <div ref={parent} className="code diff" />
}
