import { Check, GitCompareArrows, Pencil } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { ide, policy } from '@/api'
import { goWithParams, setOptions, setParams, useCommands, useIsFixed, useStatus } from '@/shell'
import { Button, Dialog, Facts, Field, formatNumber, Inspector, openDialog, Section, Shortened, Tag, TextArea } from '@/ui'
import { Constraint } from './Constraint'
import { describeDesign, leaderOf, objectiveQuantity, optionOf, withEquivalents, type FrontView } from './front'

export function PolicyDetails({ front, shown }: { front: FrontView; shown: policy.Policy }): ReactNode {
  const status = useStatus()
  const { digest, reason } = status.selection
  const chosen = Boolean(digest || status.options.policy)
  const read_only = useIsFixed()
  const isSelected = shown.id === front.selected?.id
  // The dialog is outside the page, which is drawn anew when a run ends.
  const select = (): void => openDialog((close) => <Selecting status={status} chosen={shown} reason={isSelected ? reason : ''} onClose={close} />)
  const leader = leaderOf(front, shown)
  const equivalents = withEquivalents(leader ? [leader] : []).filter(({ id }) => id !== shown.id)
  useCommands(read_only ? [] : [{ id: 'policies.select', title: `Select policy ${shown.id}`, icon: Check, run: select }])
  return (
    <Inspector title={<>Policy {shown.id}{isSelected && <Tag tone="pass">{chosen ? 'Selected' : 'Selected by default'}</Tag>}</>}>
      <div className="row wrap">
        {!read_only && (isSelected && chosen
          ? <Button icon={Pencil} onClick={select}>Edit the reason</Button>
          : <Button kind="primary" icon={Check} onClick={select}>Select {shown.id}…</Button>)}
        <Button icon={GitCompareArrows} onClick={() => goWithParams({ tab: 'compare', policy: shown.id, compare: isSelected ? null : front.selected?.id })}>Compare</Button>
      </div>
      {isSelected && reason && <Section title="Why it was selected"><p className="policies-reason">{reason}</p></Section>}
      {front.objectives.length > 0 && (
        <Section title="Objectives">
          <Facts
            facts={front.objectives.map(objectiveQuantity).map(({ title, better, of }) => {
              const best = front.policies.length > 1 && front.policies.every((other) => better * of(other) <= better * of(shown))
              return [title, <span key={title} className="row"><b className="number grow">{formatNumber(of(shown), 7)}</b>{best && <Tag tone="accent">{better > 0 ? 'highest' : 'lowest'}</Tag>}</span>]
            })}
          />
        </Section>
      )}
      {Object.keys(shown.parameters).length > 0 && <Section title="Design"><Facts facts={Object.keys(shown.parameters).map((name) => [name, optionOf(shown, name)])} /></Section>}
      {front.constraints.length > 0 && (
        <Section title="Constraints">
          <div className="stack">{front.constraints.map((constraint) => <Constraint key={constraint.id} constraint={constraint} check={shown.constraints[constraint.id]} />)}</div>
        </Section>
      )}
      {equivalents.length > 0 && (
        <Section title="Equivalent designs">
          <p className="muted small">They reach the same values on every objective.</p>
          <Shortened list={equivalents} length={6}>
            {(some) => some.map((other) => (
              <div key={other.id} className="row top"><Button small onClick={() => setParams({ policy: other.id })}>{other.id}</Button><span className="grow small policies-reason">{describeDesign(other)}</span></div>
            ))}
          </Shortened>
        </Section>
      )}
    </Inspector>
  )
}

function Selecting({ status, chosen, reason: earlier = '', onClose }: { status: ide.Status; chosen: policy.Policy; reason?: string; onClose: () => void }): ReactNode {
  const [reason, setReason] = useState(earlier)
  const same = [chosen.id, chosen.digest].includes(status.selection.digest)
  // The digest still names this policy when a new search numbers the front differently.
  const run = (): Promise<boolean> => setOptions(status, `Selected policy ${chosen.id}`, { reason: reason.trim(), ...(!same && { policy: chosen.digest }) })
  return (
    <Dialog title={`Select policy ${chosen.id}`} onClose={onClose} submit={{ label: same ? 'Save' : 'Select', disabled: reason.trim() === '', run }}>
      <Field label="Why this policy?" hint="The reason is kept with the project and with every run from now on."><TextArea value={reason} onChange={setReason} /></Field>
      {!same && <p className="muted">The reference, the code and the tests are out of date until you run again.</p>}
    </Dialog>
  )
}
