import type { ComponentType } from 'react'
import type { ide } from '@/api'
import type { StageRun } from '@/shell'
import type { Tone } from '@/ui'

export interface Item {
  kind: 'state' | 'edge'
  id: string
}

export type Selection = Item | null

/** What an overlay says of one state or edge. */
export interface Mark {
  tone: Tone
  /** A few characters for a badge, so that the mark does not rely on colour. */
  text?: string
  title: string
  dashed?: boolean
  /** Only the badge takes the tone: for marks that nearly everything has. A row of edges shows it only if all are marked. */
  quiet?: boolean
}

export interface Marks {
  states?: Record<string, Mark | undefined>
  edges?: Record<string, Mark | undefined>
}

export interface Overlay {
  id: string
  title: string
  marks: Marks
  legend?: Mark[]
  summary?: string
}

/** What src/pages/NAME/graphExtension.tsx exports as its default, to add to the Graph page. */
export interface GraphExtension {
  useOverlays?: (run: StageRun, graph: ide.Graph) => Overlay[]
  /** Shown at the end of the inspector. */
  Panel?: ComponentType<{ run: StageRun; graph: ide.Graph; selection: Item }>
}

export function sameItem(a: Selection | undefined, b: Selection | undefined): boolean {
  return a?.kind === b?.kind && a?.id === b?.id
}

/** Ids are the user's text, so they may be called "constructor". */
export function markOf(marks: Marks | undefined, { kind, id }: Item): Mark | undefined {
  const table = kind === 'state' ? marks?.states : marks?.edges
  return table && Object.hasOwn(table, id) ? table[id] : undefined
}
