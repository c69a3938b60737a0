import { Pencil, Plus, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import type { editor, ide } from '@/api'
import { Editable, sourceHref, useStatus } from '@/shell'
import { Button, Card, Facts, IconButton, Section } from '@/ui'
import { openFactorForm } from './FactorForm'
import { costsOf, none } from './FactorTable'
import { confirmRemoval } from './forms'
import { modesOf, targetOf } from './model'
import { openOptionForm } from './OptionForm'
import { PhaseDiagram } from './PhaseDiagram'

interface Props {
  hazards: ide.Hazards
  factor: editor.Factor
}

export function FactorDetails({ hazards, factor }: Props): ReactNode {
  const project = useStatus().project.id
  const { fields, span } = factor
  const remove = (): void =>
    confirmRemoval(project, `Remove ${fields.name}?`, 'Other factors no longer depend on it. Its modes stay in the text.', { factor: { action: 'remove', fields } })
  const actions = (
    <Editable>
      <Button small icon={Pencil} onClick={() => openFactorForm(project, fields.name)}>Edit factor</Button>
      <IconButton small icon={Trash2} label={`Remove the factor ${fields.name}`} onClick={remove} />
    </Editable>
  )
  const scales = hazards.safety_modes.filter((mode) => fields.scales[mode]).map((mode) => `${mode}\u00a0${fields.scales[mode]}`)
  return (
    <Card title={`${fields.name}${fields.description && `: ${fields.description}`}`} actions={actions}>
      <div className="hazards-details">
        <Section title="Phases"><PhaseDiagram hazards={hazards} factor={factor} /></Section>
        <Section title="Facts">
          <Facts
            facts={[
              ['Present when', fields.guard && <code>{fields.guard}</code>],
              ['Detected when', fields.detection && <code>{fields.detection}</code>],
              ['Mishap probability', fields.probability && `${fields.probability} a turn`],
              ['Share left by mode', scales.join(', ')],
              ['Activities', factor.activities.join(', ')],
              ['Declared at', <a key="place" className="mono" href={sourceHref(span.file, span.start.line)}>{span.file}:{span.start.line}</a>],
            ]}
          />
        </Section>
        <Options hazards={hazards} factor={factor} resumption={false} />
        <Options hazards={hazards} factor={factor} resumption />
      </div>
    </Card>
  )
}

function Options({ hazards, factor, resumption }: Props & { resumption: boolean }): ReactNode {
  const project = useStatus().project.id
  const owner = { factor: factor.fields.name, resumption }
  const kind = resumption ? 'resumption' : 'mitigation'
  const modes = modesOf(hazards, resumption ? factor.resumptions : factor.mitigations)
  const remove = (fields: editor.ModeFields): void =>
    confirmRemoval(project, `Remove ${fields.name} from ${owner.factor}?`, 'The mode stays in the text, and can be added again.', { option: { ...owner, action: 'remove', fields } })
  return (
    <Section title={resumption ? 'Resumptions' : 'Mitigations'}>
      {modes.length === 0 ? none : (
        <ul className="plain-list hazards-modes">
          {modes.map((mode) => (
            <li key={mode.name} className="row top">
              <div className="grow">
                <div><b className="mono">{mode.name}</b> {mode.description}</div>
                <div className="muted small">
                  {[targetOf(mode) && `Switches to ${targetOf(mode)}`, mode.update && `Sets ${mode.update}`, costsOf(mode) && `Costs ${costsOf(mode)}`].filter(Boolean).join(' · ')}
                </div>
              </div>
              <Editable>
                <IconButton small icon={Pencil} label={`Edit ${mode.name}`} onClick={() => openOptionForm(project, owner, mode.name)} />
                <IconButton small icon={Trash2} label={`Remove ${mode.name}`} onClick={() => remove(mode)} />
              </Editable>
            </li>
          ))}
        </ul>
      )}
      <div><Editable><Button small icon={Plus} onClick={() => openOptionForm(project, owner, null)}>Add {kind}</Button></Editable></div>
    </Section>
  )
}
