import { Plus, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { rowOf } from '@/saving'
import { Button, Card, CommitInput, Field, formatCount, IconButton } from '@/ui'
import { KeyProblems, literal, useEdit } from './form'
import { usualCycle } from './SupervisorForm'

export function RulesForm({ form }: { form: ide.Form }): ReactNode {
  const edit = useEdit()
  const cycle = Number(form.supervisor.cycle_ms)
  const cyclic = form.supervisor.cycle_ms !== ''
  const action = cyclic
    ? <Button icon={Plus} onClick={() => edit('Added a rule', { do: 'add', list: 'rule', stem: 'R-', fields: { text: '', when: '', then: '' } })}>Add a rule</Button>
    : <Button onClick={() => edit('Made the supervisor cyclic', usualCycle)}>Make the supervisor cyclic</Button>
  return (
    <Card
      title="Rules" flush actions={action}
      about="These are proved on the supervisor alone, for every sequence of inputs, so they hold even where the world model is wrong. was(x) is the value of x in the scan before."
    >
      {form.rules.length === 0 && <p className="muted padded">{cyclic ? 'There is no rule yet.' : 'Only a supervisor that works in scans can have rules.'}</p>}
      {form.rules.map(({ id, text, when, then, within }, index) => {
        const row = rowOf(form, 'rule', index)
        const set = (key: string, value: unknown): Promise<boolean> => edit(`Changed ${id}`, { do: 'change', row, key, value })
        const field = (key: string, label: string, value: string, placeholder?: string): ReactNode => (
          <Field label={label}>
            <CommitInput mono={key === 'when' || key === 'then'} value={value} placeholder={placeholder} onCommit={(typed) => set(key, typed.trim())} />
          </Field>
        )
        const milliseconds = Number(within || 1) * cycle
        return (
          <div key={index} className="model-constraint" role="group" aria-label={`Rule ${id}`}>
            {field('id', 'Id', id)}
            <div className="stack">
              {field('text', 'In words', text, 'An open door switches the drive off.')}
              <div className="model-rule">
                {field('when', 'When', when, '!door_closed')}
                {field('then', 'Then', then, 'drive=off')}
                <Field label="Within scans" hint={milliseconds > 0 && `${formatCount(milliseconds)} ms`}>
                  <CommitInput mono inputMode="numeric" value={within} placeholder="1" onCommit={(typed) => set('within', typed.trim() ? literal(typed) : null)} />
                </Field>
              </div>
              <KeyProblems path={`rule.${index}`} below />
            </div>
            <IconButton icon={Trash2} label={`Remove ${id}`} onClick={() => edit(`Removed ${id}`, { do: 'remove', row })} />
          </div>
        )
      })}
    </Card>
  )
}
