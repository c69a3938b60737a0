import { useState, type ReactNode } from 'react'
import type { whatif } from '@/api'
import { Card, formatNumber, Table, Tag } from '@/ui'

const nameOf = ({ variable, shown }: whatif.SensorFault): string => `${variable} stuck at ${shown}`

export function SensorFaults({ faults, ids }: { faults: whatif.SensorFault[]; ids: string[] }): ReactNode {
  const [selected, select] = useState<whatif.SensorFault | null>(null)
  const paths = ids.flatMap((id) => (selected?.constraints[id]?.path ? [{ id, lines: selected.constraints[id].path }] : []))
  return (
    <>
      <Card title="Sensor faults" about="Each input is stuck from the start and for ever. The supervisor notices if it enters its fault state. Select a row to see how a constraint breaks." flush>
        <Table
          label="Sensor faults" rows={faults} rowKey={nameOf} selected={selected && nameOf(selected)} onSelect={select}
          columns={[
            { title: 'Input', cell: ({ variable }) => <code>{variable}</code>, sort: ({ variable }) => variable },
            { title: 'Stuck at', cell: ({ shown }) => <code>{shown}</code> },
            ...ids.map((id) => ({ title: id, cell: (fault: whatif.SensorFault) => <Effect effect={fault.constraints[id]} /> })),
            { title: 'Noticed', cell: (fault) => <Notice fault={fault} /> },
          ]}
        />
      </Card>
      {selected && (
        <Card title={`With ${nameOf(selected)}`}>
          {paths.length === 0 && <p>No path shows a broken constraint.</p>}
          {paths.map(({ id, lines }) => (
            <section key={id} aria-label={`How ${id} breaks`}>
              <p>{id} breaks most probably so:</p>
              <pre>{lines?.join('\n')}</pre>
            </section>
          ))}
        </Card>
      )}
    </>
  )
}

function Effect({ effect }: { effect: whatif.Effect | undefined }): ReactNode {
  if (!effect) return null
  const value = effect.value === undefined ? '' : formatNumber(effect.value)
  if (effect.holds) return <span>Holds{value && `: ${value}`}</span>
  if (effect.status !== 'broken') return <Tag tone="warn">Undecided</Tag>
  return <Tag tone="fail">Breaks{value && `: ${value}, must be ${effect.relation} ${formatNumber(effect.threshold)}`}</Tag>
}

function Notice({ fault }: { fault: whatif.SensorFault }): ReactNode {
  if (fault.stalls) return <Tag tone="warn">Time can stop</Tag>
  if (Object.values(fault.constraints).some(({ unnoticed }) => unnoticed)) return <Tag tone="fail">{fault.notices ? 'Not in time' : 'No'}</Tag>
  return fault.notices ? 'It can be' : 'No'
}
