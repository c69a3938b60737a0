import { Plus, X } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { editor, ide } from '@/api'
import { setParams } from '@/shell'
import { Button, Checkbox, Field, IconButton, Input, Section, Select } from '@/ui'
import { EditDialog, openForm, TextField } from './forms'
import { blankFactor } from './model'

/** Opens the form for a factor, or for a new one. */
export function openFactorForm(project: number, name: string | null): void {
  openForm(project, (hazards, close) => <FactorForm project={project} hazards={hazards} name={name} onClose={close} />)
}

function FactorForm({ name, ...shared }: { project: number; hazards: ide.Hazards; name: string | null; onClose: () => void }): ReactNode {
  const { hazards } = shared
  const existing = hazards.factors.find((factor) => factor.fields.name === name)?.fields
  const [fields, setFields] = useState(existing ?? { ...blankFactor, scales: Object.fromEntries(hazards.safety_modes.map((mode) => [mode, '1'])) })
  const [file, setFile] = useState(hazards.homes[0]?.file ?? '')
  const change = (some: Partial<editor.FactorFields>): void => setFields({ ...fields, ...some })
  const homes = hazards.homes.map((home) => ({ value: home.file, label: `${home.activities.join(', ')} (${home.file})` }))
  return (
    <EditDialog
      {...shared} title={existing ? `Edit ${existing.name}` : 'Add a factor'} label={existing ? 'Save' : 'Add'}
      edit={{ factor: { action: existing ? 'change' : 'add', file, fields } }} onSaved={() => setParams({ factor: fields.name })}
    >
      <div className="hazards-fields">
        {!existing && <TextField label="Name" required value={fields.name} onChange={(name) => change({ name: name.trim() })} />}
        <div className="wide"><TextField label="Description" prose value={fields.description} onChange={(description) => change({ description })} /></div>
      </div>
      <div className="hazards-fields">
        <TextField label="Severity" hint="A number that weighs its risk; 1 if empty." value={fields.severity} onChange={(severity) => change({ severity })} />
        <TextField label="Mishap probability a turn" hint="From 0 to 1. If empty, no mishap is modelled." value={fields.probability} onChange={(probability) => change({ probability })} />
        {!existing && <Field label="Occurs in"><Select value={file} options={homes} onChange={setFile} /></Field>}
      </div>
      <div className="hazards-fields">
        <TextField label="Present when" hint="The truth, as a condition on the template’s variables." value={fields.guard} onChange={(guard) => change({ guard })} />
        <TextField label="Detected when" hint="A condition on the monitored variables." value={fields.detection} onChange={(detection) => change({ detection })} />
      </div>
      {hazards.scaled && (
        <Section title="Share of the probability left in each safety mode, from 0 to 1">
          <div className="hazards-fields">
            {hazards.safety_modes.map((mode) => (
              <TextField key={mode} label={mode} value={fields.scales[mode] ?? ''} onChange={(share) => change({ scales: { ...fields.scales, [mode]: share } })} />
            ))}
          </div>
        </Section>
      )}
      <Dependencies hazards={hazards} fields={fields} onChange={(dependencies) => change({ dependencies })} />
    </EditDialog>
  )
}

function Dependencies({ hazards, fields, onChange }: { hazards: ide.Hazards; fields: editor.FactorFields; onChange: (list: editor.Dependency[]) => void }): ReactNode {
  const list = fields.dependencies
  const others = hazards.factors.map((factor) => factor.fields.name).filter((name) => name !== fields.name)
  const kinds = hazards.dependency_kinds.map(({ key }) => ({ value: key, label: key }))
  if (others.length === 0 && list.length === 0) return null
  return (
    <Section title="Dependencies">
      {list.map((dependency, index) => {
        const change = (some: Partial<editor.Dependency>): void => onChange(list.with(index, { ...dependency, ...some }))
        const toggle = (name: string, on: boolean): void => change({ factors: on ? [...dependency.factors, name] : dependency.factors.filter((other) => other !== name) })
        return (
          <div key={index} className="hazards-dependency" role="group" aria-label={`Dependency ${index + 1}`}>
            <div className="row">
              <Select aria-label="Kind" value={dependency.kind} options={kinds} onChange={(kind) => change({ kind, least: dependency.least || 1 })} />
              {dependency.kind === 'requiresNOf' && (
                <>
                  <Input aria-label="At least" type="number" min={0} value={String(dependency.least)} onChange={(text) => change({ least: Math.trunc(Number(text)) })} />
                  to
                  <Input aria-label="At most" type="number" min={0} placeholder="all" value={dependency.most < 0 ? '' : String(dependency.most)} onChange={(text) => change({ most: text ? Math.trunc(Number(text)) : -1 })} />
                </>
              )}
              <div className="row wrap grow">
                {[...new Set([...others, ...dependency.factors])].map((name) => (
                  <Checkbox key={name} checked={dependency.factors.includes(name)} onChange={(on) => toggle(name, on)}>{name === '*' ? 'all others' : name}</Checkbox>
                ))}
              </div>
              <IconButton small icon={X} label="Remove this dependency" onClick={() => onChange(list.toSpliced(index, 1))} />
            </div>
            <p className="muted small">{hazards.dependency_kinds.find(({ key }) => key === dependency.kind)?.help}</p>
          </div>
        )
      })}
      <div><Button small icon={Plus} onClick={() => onChange([...list, { kind: 'requires', factors: [], least: 0, most: -1 }])}>Add dependency</Button></div>
    </Section>
  )
}
