import { useState, type ReactNode } from 'react'
import type { ide } from '@/api'
import { Card, Checkbox, CommitInput, Empty, Facts, Field, Input, Section, Table, Tag, type Column } from '@/ui'
import { setKey, setListed, useEdit } from './form'
import { usualCycle } from './SupervisorForm'

const roles = [
  { key: 'monitored', title: 'Monitored', about: 'The supervisor sees it: a sensor.', excludes: ['factors', 'memory'] },
  { key: 'controlled', title: 'Controlled', about: 'The supervisor commands it. It may also be monitored.', excludes: ['factors', 'memory'] },
  { key: 'factors', title: 'Factor', about: 'The phase of one hazard. The factors’ phases make the risk states.', excludes: ['monitored', 'controlled', 'memory'] },
  { key: 'memory', title: 'Memory', about: 'A timer, a counter or a last value, which only the supervisor writes. Ticking one makes the supervisor cyclic.', excludes: ['monitored', 'controlled', 'factors'] },
]

/** With fewer variables, a filter is more in the way than of use. */
const filterFrom = 12

export function InterfaceForm({ form }: { form: ide.Form }): ReactNode {
  const edit = useEdit()
  const [filter, setFilter] = useState('')
  const has = (key: string, name: string): boolean => form.interface[key]?.includes(name) ?? false
  const tick = ({ key, title, excludes }: (typeof roles)[number], name: string, on: boolean): Promise<boolean> => edit(
    `${on ? 'Marked' : 'Unmarked'} ${name} as ${title.toLowerCase()}`,
    setListed(key, [name], on), ...(on ? excludes : []).map((other) => setListed(other, [name], false)),
    ...(on && key === 'memory' && form.supervisor.cycle_ms === '' ? [usualCycle] : []),
  )
  const columns: Column<ide.ModelVariable>[] = [
    { title: 'Variable', sort: ({ name }) => name, cell: ({ name, about, meaning }) => <><b className="mono" title={about}>{name}</b><div className="muted small">{meaning}</div></> },
    { title: 'Values', cell: ({ range }) => (range ? <code className="muted model-range">{range}</code> : <Tag tone="fail">not in the model</Tag>) },
    { title: 'Module', sort: ({ module }) => module, cell: ({ module, range }) => <span className="muted">{module || (range && 'global')}</span> },
    ...roles.map((role): Column<ide.ModelVariable> => ({
      title: role.title, align: 'center', width: 84,
      cell: ({ name }) => <Checkbox aria-label={`${name} is ${role.title.toLowerCase()}`} checked={has(role.key, name)} onChange={(on) => tick(role, name, on)} />,
    })),
  ]
  return (
    <div className="model-interface">
      <Card
        title="Variables" about="Tick what the supervisor sees, commands and remembers." flush
        actions={form.variables.length >= filterFrom && <Input aria-label="Filter the variables" placeholder="Filter" value={filter} onChange={setFilter} />}
      >
        {form.variables.length === 0 ? (
          <Empty title="The model declares no variables">They appear here as soon as it does.</Empty>
        ) : (
          <Table label="Variables" rowKey={({ name }, index) => `${name} ${index}`} columns={columns} rows={form.variables.filter(({ name, module }) => `${name} ${module}`.toLowerCase().includes(filter.toLowerCase()))} />
        )}
      </Card>
      <div className="stack">
        <ControllerSteps form={form} />
        <Card title="The roles"><Facts facts={roles.map(({ title, about }) => [title, about])} /></Card>
      </div>
    </div>
  )
}

function matches(pattern: string, action: string): boolean {
  return new RegExp(`^${pattern.replace(/[^\w*?]/g, '\\$&').replaceAll('*', '.*').replaceAll('?', '.')}$`).test(action)
}

const mostActionsShown = 24

function ControllerSteps({ form }: { form: ide.Form }): ReactNode {
  const edit = useEdit()
  const { controller_modules: modules = [], controller_actions: patterns = [] } = form.interface
  const matched = form.actions.filter((action) => patterns.some((pattern) => matches(pattern, action)))
  const setPatterns = (text: string): Promise<boolean> => {
    const typed = text.split(/[\s,]+/).filter(Boolean)
    return edit('Changed the controller’s actions', setKey(['interface', 'controller_actions'], typed.length > 0 ? typed : null))
  }
  return (
    <Card title="The supervisor’s steps" about="Every other command of the model belongs to the environment.">
      <Section title="All commands of the modules">
        <div className="model-modules">
          {[...new Set([...form.modules, ...modules])].map((name) => (
            <Checkbox key={name} checked={modules.includes(name)} onChange={(on) => edit('Changed the controller’s modules', setListed('controller_modules', [name], on))}>
              <code>{name}</code>
            </Checkbox>
          ))}
        </div>
      </Section>
      <Field label="And the commands with these actions" hint="Names separated by commas; * stands for any text.">
        <CommitInput mono value={patterns.join(', ')} onCommit={setPatterns} />
      </Field>
      {patterns.length > 0 && (
        <p className="small muted">
          {matched.length === 0 ? 'No action matches.' : <>Matching: <code>{matched.slice(0, mostActionsShown).join(', ')}</code></>}
          {matched.length > mostActionsShown && ` and ${matched.length - mostActionsShown} more`}
        </p>
      )}
    </Card>
  )
}
