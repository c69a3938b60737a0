import type { ReactNode } from 'react'
import type { Mark } from './types'
import './graph.css'

/** A strip that says what the marks on a graph mean. */
export function Legend({ marks = [], actions, children }: { marks?: Mark[]; actions?: ReactNode; children?: ReactNode }): ReactNode {
  return (
    <div className="graph-legend small" role="status">
      <span className="grow">{children}</span>
      {marks.map(({ tone, text, title }) => (
        <span key={title} className="row muted"><span className={`graph-key tone-${tone}`}>{text}</span>{title}</span>
      ))}
      {actions}
    </div>
  )
}
