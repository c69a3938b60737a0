import type { pctl } from '@/api'
import { cell } from '@/cell'
import { go, href } from '@/shell'

export interface ShownPath {
  project: number
  /** The constraint or property that the path breaks. */
  breaks: string
  /** The model that it is a path of. */
  on: string
  path: pctl.Path
}

/** The counterexample that the simulator was last asked to replay. */
export const shownPath = cell<ShownPath | null>(null)

export function replayPath(shown: ShownPath): void {
  shownPath.set(shown)
  go(href('simulator', { mode: 'path' }))
}
