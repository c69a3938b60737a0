import { SlidersHorizontal, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { PinnedNotice } from '@/shell/Notices'
import { Card, Checkbox, CommitInput, Empty, IconButton, plural, Select, Table, Tag } from '@/ui'
import { KeyProblems, literal, setKey, useEdit } from './form'

type Use = 'open' | 'fixed' | 'list' | 'range'

const uses: { value: Use; label: string }[] = [
  { value: 'fixed', label: 'One fixed value' },
  { value: 'list', label: 'Try each of a list' },
  { value: 'range', label: 'Try a range' },
]

function usageOf({ table, range, options }: ide.OpenConstant): Use {
  if (range) return 'range'
  if (table === 'constants') return 'fixed'
  return table === 'design' || options ? 'list' : 'open'
}

function valuesOf({ table, range, range_values, values, options }: ide.OpenConstant): string[] {
  if (range) return range_values
  return table ? values : (options?.values ?? [])
}

/** The options of a risk model are written by name, which keeps its meaning when their list changes. */
const written = ({ choices }: ide.OpenConstant, value: string): unknown => choices[Number(value)] ?? literal(value)

/** So many values of a range are spelt out under it. */
const mostValuesShown = 12

export function DesignForm({ form }: { form: ide.Form }): ReactNode {
  return <><PinnedNotice /><Parameters form={form} /></>
}

function Parameters({ form }: { form: ide.Form }): ReactNode {
  const edit = useEdit()
  const set = (name: string, table: string, value: unknown): Promise<boolean> =>
    edit(`${table ? 'Changed' : 'Removed'} ${name}`, ...['constants', 'design'].map((candidate) => setKey([candidate, name], candidate === table ? value : null)))
  const setUse = (constant: ide.OpenConstant, use: Use): Promise<boolean> => {
    const known = valuesOf(constant)
    const values = (known.length > 0 ? known : constant.type === 'bool' ? ['false', 'true'] : ['0', '1']).map((value) => written(constant, value))
    if (use === 'fixed') return set(constant.name, 'constants', values[0])
    if (use === 'list') return set(constant.name, 'design', values)
    const [from, most] = [Math.min(...values.map(Number)), Math.max(...values.map(Number))]
    return set(constant.name, 'design', { from, to: most > from ? most : from + 1, ...(constant.type === 'int' ? {} : { steps: Math.max(2, values.length) }) })
  }

  const options = (constant: ide.OpenConstant): ReactNode => {
    const { name, choices } = constant
    const chosen = valuesOf(constant).map((value) => String(written(constant, value)))
    const all = [...new Set([...choices, ...chosen])]
    if (usageOf(constant) === 'fixed') {
      return <Select aria-label={`Value of ${name}`} value={chosen[0] ?? ''} options={all.map((value) => ({ value, label: value }))} onChange={(value) => set(name, 'constants', value)} />
    }
    return (
      <div className="model-modules" role="group" aria-label={`Values of ${name}`}>
        {all.map((option) => (
          <Checkbox key={option} checked={chosen.includes(option)} onChange={(value) => edit(`Changed ${name}`, { do: 'try', name, option, value })}><code>{option}</code></Checkbox>
        ))}
      </div>
    )
  }

  const values = (constant: ide.OpenConstant): ReactNode => {
    const { name, range, names } = constant
    const use = usageOf(constant)
    if (use === 'open') return <span className="muted">Choose how to give it a value.</span>
    if (constant.choices.length > 0) return options(constant)
    if (range) {
      const tried = valuesOf(constant)
      return (
        <div className="row wrap model-range">
          {['from', 'to', 'steps'].map((key) => (
            <label key={key} className="row muted">
              {key === 'steps' ? 'how many' : key}
              <CommitInput mono aria-label={`${name} ${key}`} value={range[key] ?? ''} onCommit={(text) => edit(`Changed ${name}`, setKey(['design', name, key], text.trim() ? literal(text) : null))} />
            </label>
          ))}
          <span className="muted small model-range-values">{tried.slice(0, mostValuesShown).join(', ')}{tried.length > mostValuesShown && `, … ${tried.at(-1)}`}</span>
        </div>
      )
    }
    const commit = (text: string): Promise<boolean> =>
      use === 'fixed' ? set(name, 'constants', literal(text)) : set(name, 'design', text.split(',').filter((value) => value.trim()).map(literal))
    return (
      <div className="stack tight">
        <CommitInput mono aria-label={`${use === 'fixed' ? 'Value' : 'Values'} of ${name}`} value={valuesOf(constant).join(', ')} onCommit={commit} />
        <span className="muted small">{Object.entries(names).map(([value, label]) => `${value}: ${label}`).join(' · ')}</span>
      </div>
    )
  }

  if (form.constants.length === 0) {
    return (
      <Empty icon={SlidersHorizontal} title="The model leaves nothing open">
        Declare a constant without a value, as in <code>const int reaction;</code> and it appears here as a design parameter.
      </Empty>
    )
  }
  const designs = form.constants.reduce((product, constant) => product * Math.max(1, valuesOf(constant).length), 1)
  return (
    <Card
      title="Design parameters and constants" about="The model leaves these open. Each combination of the values to try is one design, and Surety searches them all." flush
      actions={Number.isFinite(designs) && <Tag tone="accent">{plural(designs, 'design')}</Tag>}
    >
      <Table
        label="Design parameters" rows={form.constants} rowKey={({ name }) => name}
        columns={[
          { title: 'Name', width: '32%', cell: ({ name, about }) => <><b className="mono">{name}</b><div className="muted small">{about}</div></> },
          {
            title: 'Type', width: 90,
            cell: ({ name, type }) => type ? <code className="muted">{type}</code> : (
              <span className="row"><Tag tone="fail">not open in the model</Tag><IconButton small icon={Trash2} label={`Remove ${name}`} onClick={() => set(name, '', null)} /></span>
            ),
          },
          {
            title: 'Use', width: 180,
            cell: (constant) => (
              <Select<Use>
                aria-label={`Use of ${constant.name}`} value={usageOf(constant)} onChange={(use) => setUse(constant, use)}
                options={[...(usageOf(constant) === 'open' ? [{ value: 'open' as const, label: 'No value yet' }] : []), ...uses.filter(({ value }) => value !== 'range' || constant.range || (constant.type !== 'bool' && constant.choices.length === 0))]}
              />
            ),
          },
          { title: 'Values', cell: (constant) => <>{values(constant)}<KeyProblems path={`${constant.table}.${constant.name}`} below /></> },
        ]}
      />
    </Card>
  )
}
