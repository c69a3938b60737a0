import type { ReactNode } from 'react'
import type { editor, ide } from '@/api'
import { Table, type Column } from '@/ui'
import { listedIn, modesOf, severityOf, targetOf } from './model'

export const none = <span className="muted">None</span>

export function FactorTable({ hazards, selected, onSelect }: { hazards: ide.Hazards; selected: string; onSelect: (name: string) => void }): ReactNode {
  const worst = Math.max(...hazards.factors.map(severityOf))
  const columns: Column<editor.Factor>[] = [
    {
      title: 'Factor', width: '20%', sort: ({ fields }) => fields.name,
      cell: ({ fields }) => <><b className="mono">{fields.name}</b><div>{fields.description}</div></>,
    },
    { title: 'Severity', width: 84, sort: severityOf, cell: (factor) => <Severity text={factor.fields.severity} share={worst > 0 ? severityOf(factor) / worst : 0} /> },
    { title: 'Detection', width: '17%', cell: ({ fields }) => (fields.detection ? <code>{fields.detection}</code> : none) },
    { title: 'Mitigations and costs', cell: (factor) => <Options modes={modesOf(hazards, factor.mitigations)} /> },
    { title: 'Resumptions', width: '18%', cell: (factor) => <Options modes={modesOf(hazards, factor.resumptions)} /> },
    { title: 'Dependencies', cell: ({ fields }) => <Dependencies list={fields.dependencies} /> },
  ]
  return (
    <div className="hazards-table">
      <Table label="Factors" rows={hazards.factors} columns={columns} rowKey={({ fields }) => fields.name} selected={selected} onSelect={({ fields }) => onSelect(fields.name)} />
    </div>
  )
}

function Severity({ text, share }: { text: string; share: number }): ReactNode {
  if (!text) return <span className="muted">Not given</span>
  return (
    <div className="row number">
      <span className="hazards-meter" aria-hidden><span style={{ width: `${100 * share}%` }} /></span>
      {text}
    </div>
  )
}

function Options({ modes }: { modes: editor.ModeFields[] }): ReactNode {
  if (modes.length === 0) return none
  return (
    <ul className="plain-list hazards-options">
      {modes.map((mode) => (
        <li key={mode.name} title={mode.description}>
          <span><code>{mode.name}</code>{targetOf(mode) && <> → {targetOf(mode)}</>}</span>{' '}
          <span className="muted small">{costsOf(mode)}</span>
        </li>
      ))}
    </ul>
  )
}

/** The costs that are not 0, as in "disruption 2, effort 4". Expressions come last, as they are long. */
export function costsOf(mode: editor.ModeFields): string {
  const isExpression = (cost: editor.Cost): number => Number(Number.isNaN(Number(cost.value)))
  const costs = mode.costs.filter(({ value }) => Number(value) !== 0).toSorted((a, b) => isExpression(a) - isExpression(b))
  return costs.map(({ name, value }) => `${name}\u00a0${value.replaceAll(' ', '\u00a0')}`).join(', ')
}

function Dependencies({ list }: { list: editor.Dependency[] }): ReactNode {
  if (list.length === 0) return none
  return (
    <ul className="plain-list">
      {list.map((dependency, index) => <li key={index}><span className="muted">{dependency.kind}</span> <code>{listedIn(dependency)}</code></li>)}
    </ul>
  )
}
