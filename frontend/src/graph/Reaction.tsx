// What an edge does, and the marks of what lies beyond the model.
import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { Tag } from '@/ui'
import { Readings, showReadings } from './values'

export const beyondMeans = 'The world model never gets here, so no probability speaks of it. It is generated, tested and reviewed all the same.'

export function BeyondTag({ short }: { short?: boolean }): ReactNode {
  return <span className="graph-beyond" title={beyondMeans}><Tag>{short ? 'beyond' : 'beyond the model'}</Tag></span>
}

/** Updates read as in the model: MT'=MT+1. */
export const primed = ({ updates }: Pick<ide.GraphEdge, 'updates'>): ide.GraphEdge['updates'] => updates.map(({ name, value }) => ({ name: `${name}'`, value }))

export function showEffect(edge: ide.GraphEdge, none = 'no command'): string {
  return showReadings([...edge.command, ...primed(edge)], none)
}

/** An edge's command and its updates. */
export function Effect({ edge, none = 'No command' }: { edge: ide.GraphEdge; none?: string }): ReactNode {
  return <Readings list={[...edge.command, ...primed(edge)]} none={none} />
}

export const kindMeans: Record<NonNullable<ide.GraphEdge['kind']>, string> = {
  uncovered: 'The model has no answer to these inputs here, so the supervisor enters its fault state.',
  latch: 'The fault lasts, and its command is sent again.',
  recover: 'The fault ends. The supervisor starts afresh, and answers this same input as at the start.',
}
