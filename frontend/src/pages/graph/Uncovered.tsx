// The inputs to which the model gives a state no answer.
import type { ReactNode } from 'react'
import type { artefact, ide } from '@/api'
import { BeyondTag, Guard, Phases, type Selection } from '@/graph'
import { indexOf } from '@/graph/parts'
import { sourceHref } from '@/shell'
import { Banner, Empty, sentence, Shortened, Table } from '@/ui'

export function Blame({ uncovered: { why, origins = [], unmonitored = [] } }: { uncovered: artefact.Uncovered }): ReactNode {
  return (
    <div className="stack tight">
      <span>{sentence(why)}</span>
      <span className="row wrap small graph-blame">
        {origins.slice(0, 4).map(({ action, file, line }) => <a key={`${file}:${line}`} className="mono" href={sourceHref(file, line)}>[{action}] line {line}</a>)}
        {unmonitored.length > 0 && <span className="muted">Not monitored: <code>{unmonitored.join(', ')}</code></span>}
      </span>
    </div>
  )
}

export function UncoveredTable({ graph, onSelect }: { graph: ide.Graph; onSelect: (selection: Selection) => void }): ReactNode {
  if (graph.uncovered.length === 0) return <Empty title="The reference lists no uncovered input" />
  const place = ({ state: id }: artefact.Uncovered): ReactNode => {
    const state = indexOf(graph).states.get(id)
    return <div className="stack tight"><span className="row"><b>{id}</b>{state?.beyond && <BeyondTag short />}</span><Phases graph={graph} state={state} /></div>
  }
  return (
    <>
      <Banner tone={graph.fault ? 'neutral' : 'warn'} strip>
        The model has no answer to these inputs. {graph.fault ? 'Each leads to the fault state.' : 'The project has no fault state, so the supervisor stays where it is.'}
      </Banner>
      <Shortened list={graph.uncovered} length={100}>
        {(some) => (
          <Table
            label="Uncovered inputs" rows={some} rowKey={(_, index) => String(index)} onSelect={({ state }) => onSelect({ kind: 'state', id: state })}
            columns={[
              { title: 'State', width: '22%', cell: place },
              { title: 'Inputs', cell: ({ text }) => <Guard text={text} /> },
              { title: 'Why', width: '36%', cell: (uncovered) => <Blame uncovered={uncovered} /> },
            ]}
          />
        )}
      </Shortened>
    </>
  )
}
