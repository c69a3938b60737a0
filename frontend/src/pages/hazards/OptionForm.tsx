import { useState, type ReactNode } from 'react'
import type { editor, ide } from '@/api'
import { Banner, Field, Section, Select, type Option } from '@/ui'
import { EditDialog, openForm, TextField } from './forms'
import { blankMode } from './model'

type Owner = Pick<editor.OptionEdit, 'factor' | 'resumption'>

/** Opens the form for a mitigation or resumption of a factor, or for a new one. */
export function openOptionForm(project: number, owner: Owner, name: string | null): void {
  openForm(project, (hazards, close) => <OptionForm project={project} hazards={hazards} owner={owner} name={name} onClose={close} />)
}

const standardCosts = ['disruption', 'nuisance', 'effort']

function choices(nothing: string, names: string[]): Option<string>[] {
  return [{ value: '', label: nothing }, ...[...new Set(names.filter(Boolean))].map((name) => ({ value: name, label: name }))]
}

function OptionForm({ owner, name, ...shared }: { project: number; hazards: ide.Hazards; owner: Owner; name: string | null; onClose: () => void }): ReactNode {
  const { modes, factors, safety_modes, target_activities } = shared.hazards
  const declared = (wanted: string | null): editor.ModeFields | undefined => modes.find((mode) => mode.fields.name === wanted)?.fields
  const [source, setSource] = useState(declared(name)?.name ?? '')
  const [fields, setFields] = useState(declared(name) ?? { ...blankMode, name: name ?? '' })
  const change = (some: Partial<editor.ModeFields>): void => setFields({ ...fields, ...some })
  const startFrom = (mode: string): void => {
    setSource(mode)
    setFields(declared(mode) ?? blankMode)
  }

  const usersOf = (mode: string): string[] => factors.filter((factor) => [...factor.mitigations, ...factor.resumptions].includes(mode)).map((factor) => factor.fields.name)
  const spare = modes.map((mode) => mode.fields.name).filter((mode) => !usersOf(mode).includes(owner.factor) && !factors.some((factor) => factor.detector === mode))
  const sharers = usersOf(source).filter((factor) => factor !== owner.factor)
  const costs = [...new Set([...standardCosts, ...modes.flatMap((mode) => mode.fields.costs.map((cost) => cost.name))])]
  const setCost = (cost: string, value: string): void => change({ costs: [...fields.costs.filter((other) => other.name !== cost), { name: cost, value }] })
  const kind = owner.resumption ? 'resumption' : 'mitigation'
  return (
    <EditDialog
      {...shared} title={name ? `Edit ${name}` : `Add a ${kind} of ${owner.factor}`} label={name ? 'Save' : 'Add'}
      edit={{ option: { ...owner, action: source ? 'change' : 'add', fields } }}
    >
      {!name && (
        <div className="hazards-fields">
          <TextField label="Name" required disabled={source !== ''} value={fields.name} onChange={(name) => change({ name: name.trim() })} />
          <Field label="Or use a mode of the model"><Select value={source} options={choices('A new mode', spare)} onChange={startFrom} /></Field>
        </div>
      )}
      {sharers.length > 0 && <Banner>This mode also serves {sharers.join(', ')}. Changes apply there too.</Banner>}
      <TextField label="Description" prose value={fields.description} onChange={(description) => change({ description })} />
      <div className="hazards-fields">
        <Field label="Safety mode"><Select value={fields.safety_mode} options={choices('None', [...safety_modes, fields.safety_mode])} onChange={(safety_mode) => change({ safety_mode })} /></Field>
        <Field label="Activity"><Select value={fields.activity} options={choices('None', [...target_activities, fields.activity])} onChange={(activity) => change({ activity })} /></Field>
        <TextField label="Event" hint="Names the change of activity." value={fields.event} onChange={(event) => change({ event: event.trim() })} />
      </div>
      <div className="hazards-fields">
        <TextField
          label="Update" hint={owner.resumption ? 'Switches a safety function off, as in (alarm\'=0).' : 'Switches a safety function on, as in (alarm\'=1).'}
          value={fields.update} onChange={(update) => change({ update })}
        />
        <TextField label="Cause" hint={`The ${kind} waits while this holds.`} value={fields.cause} onChange={(cause) => change({ cause })} />
      </div>
      <Section title="Costs">
        <div className="hazards-fields">
          {costs.map((cost) => <TextField key={cost} label={cost} value={fields.costs.find((given) => given.name === cost)?.value ?? ''} onChange={(value) => setCost(cost, value)} />)}
        </div>
      </Section>
    </EditDialog>
  )
}
