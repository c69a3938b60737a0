import { Plus, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { rowOf, type List } from '@/saving'
import { Button, Card, Checkbox, CommitInput, Field, IconButton, Select } from '@/ui'
import { CheckedField, KeyProblems, setKey, useEdit } from './form'
import { RulesForm } from './RulesForm'

export function RequirementsForm({ form }: { form: ide.Form }): ReactNode {
  const edit = useEdit()
  const set = (list: List, index: number, key: string) => (text: string): Promise<boolean> => {
    const row = rowOf(form, list, index)
    return edit(`Changed ${row.shown[index]}`, { do: 'change', row, key, value: text.trim() })
  }
  const setObjective = (index: number, what: 'set-quantity' | 'set-direction') => (text: string): Promise<boolean> =>
    edit(`Changed ${form.objectives[index]?.name}`, { do: what, row: rowOf(form, 'objective', index), value: text.trim() })
  const remove = (list: List, index: number, name: string): ReactNode => (
    <IconButton icon={Trash2} label={`Remove ${name}`} onClick={() => edit(`Removed ${name}`, { do: 'remove', row: rowOf(form, list, index) })} />
  )
  const addConstraint = (): Promise<boolean> => edit('Added a constraint', { do: 'add', list: 'constraint', stem: 'SR-', fields: { text: '', property: '' } })
  const addObjective = (): Promise<boolean> => edit('Added an objective', { do: 'add', list: 'objective', stem: 'objective', fields: { minimise: '' } })
  const none = (list: 'constraint' | 'objective', consequence: string): ReactNode => (
    <div className="row padded">
      <p className="muted grow">There is no {list}, so {consequence}.</p>
      {form.has_defaults && <Button small onClick={() => edit(`Restored the default ${list}s`, setKey([`default_${list}s`], null))}>Restore the default {list}s</Button>}
    </div>
  )

  return (
    <>
      <Card
        title="Constraints" about="Every policy must meet these, whatever the environment does. Give each in words and as a property." flush
        actions={<Button icon={Plus} onClick={addConstraint}>Add a constraint</Button>}
      >
        {form.constraints.length === 0 && none('constraint', 'nothing in the world model says that a policy is safe')}
        {form.constraints.map(({ id, text, property }, index) => (
          <div key={index} className="model-constraint" role="group" aria-label={`Constraint ${id}`}>
            <CheckedField path={`constraint.${index}.id`} label="Id"><CommitInput value={id} onCommit={set('constraint', index, 'id')} /></CheckedField>
            <div className="stack">
              <Field label="In words"><CommitInput value={text} placeholder="An injury is less likely than 0.01." onCommit={set('constraint', index, 'text')} /></Field>
              <CheckedField path={`constraint.${index}.property`} label="Property"><CommitInput mono value={property} placeholder={'P<0.01 [ F "injury" ]'} onCommit={set('constraint', index, 'property')} /></CheckedField>
              <ConcernedFactors form={form} index={index} />
            </div>
            {remove('constraint', index, id)}
          </div>
        ))}
      </Card>
      <RulesForm form={form} />
      <Card
        title="Objectives" about="These rank the policies that meet the constraints. Unless you choose one, the best on the first objective is taken." flush
        actions={<Button icon={Plus} onClick={addObjective}>Add an objective</Button>}
      >
        {form.objectives.length === 0 && none('objective', 'any policy that meets the constraints will do')}
        {form.objectives.map(({ name, key, property }, index) => (
          <div key={index} className="model-objective" role="group" aria-label={`Objective ${name}`}>
            <CheckedField path={`objective.${index}.name`} label="Name"><CommitInput value={name} onCommit={set('objective', index, 'name')} /></CheckedField>
            <Field label="Direction">
              <Select value={key.replace('ize', 'ise')} onChange={setObjective(index, 'set-direction')} options={[{ value: 'minimise', label: 'Minimise' }, { value: 'maximise', label: 'Maximise' }]} />
            </Field>
            <CheckedField path={`objective.${index}.${key}`} label="Quantity"><CommitInput mono value={property} placeholder={'R{"cost"}=? [ C<=100 ]'} onCommit={setObjective(index, 'set-quantity')} /></CheckedField>
            {remove('objective', index, name)}
          </div>
        ))}
      </Card>
    </>
  )
}

/** The hazards that a constraint is traced to in the report. */
function ConcernedFactors({ form, index }: { form: ide.Form; index: number }): ReactNode {
  const edit = useEdit()
  const row = rowOf(form, 'constraint', index)
  const chosen = form.constraint_factors[index] ?? []
  const factors = [...new Set([...(form.interface.factors ?? []), ...chosen])]
  return factors.length > 0 && (
    <div className="row wrap model-factors" role="group" aria-label="Factors that it concerns">
      <span className="field-label">Concerns the factors</span>
      {factors.map((factor) => (
        <Checkbox key={factor} checked={chosen.includes(factor)} onChange={(value) => edit(`Changed ${row.shown[index]}`, { do: 'concern', row, factor, value })}><code>{factor}</code></Checkbox>
      ))}
      <KeyProblems path={`constraint.${index}.factors`} below />
    </div>
  )
}
