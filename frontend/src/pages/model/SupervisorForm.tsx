import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { href } from '@/shell'
import { Card, Checkbox, CommitInput, Select } from '@/ui'
import { CheckedField, KeyProblems, literal, setKey, useEdit } from './form'

export function SupervisorForm({ form }: { form: ide.Form }): ReactNode {
  return <><Cycle form={form} /><FaultState form={form} /><Code form={form} /></>
}

/** What a supervisor gets when it is made cyclic, until the user gives the real time. */
export const usualCycle = setKey(['supervisor', 'cycle_ms'], 100)

function Cycle({ form }: { form: ide.Form }): ReactNode {
  const edit = useEdit()
  const { cycle_ms } = form.supervisor
  const memory = form.interface.memory ?? []
  const setCycle = (text: string): Promise<boolean> => edit('Changed the cycle', setKey(['supervisor', 'cycle_ms'], literal(text)))
  const toggle = (on: boolean): Promise<boolean> => (on ? edit('Made the supervisor cyclic', usualCycle) : edit('Removed the cycle', setKey(['supervisor', 'cycle_ms'], null)))
  return (
    <Card title="Cycle" about="A cyclic supervisor works as a PLC does: each scan reads all inputs once and gives all outputs as levels. Only it can have memory and rules.">
      <Checkbox checked={cycle_ms !== ''} onChange={toggle}>The supervisor works in scans</Checkbox>
      {cycle_ms !== '' && (
        <div className="model-fields">
          <CheckedField path="supervisor.cycle_ms" label="Cycle in milliseconds" hint="From one scan to the next. Timers count scans, so check them when you change it.">
            <CommitInput mono inputMode="numeric" value={cycle_ms} onCommit={setCycle} />
          </CheckedField>
          <div className="field">
            <span className="field-label">Memory</span>
            <span>{memory.length > 0 ? <code>{memory.join(', ')}</code> : 'None'}</span>
            <span className="muted small">Timers and last values. Tick them under <a href={href('model', { tab: 'interface' })}>Interface</a>.</span>
          </div>
        </div>
      )}
      <KeyProblems path="interface.memory" below />
    </Card>
  )
}

function FaultState({ form }: { form: ide.Form }): ReactNode {
  const edit = useEdit()
  const { fault, otherwise } = form
  const failSafe = Object.entries(otherwise)
  // The fault state takes the place of the fail-safe command, so it starts with that.
  const add = (): Promise<boolean> => edit(
    'Added a fault state', setKey(['otherwise'], null), setKey(['interface', 'otherwise'], null),
    setKey(['fault', 'command'], Object.fromEntries(failSafe.map(([name, value]) => [name, literal(value)]))),
  )
  const setRecovery = (text: string): Promise<boolean> => edit('Changed how the fault ends', setKey(['fault', 'recover'], text.trim() || null))
  return (
    <Card title="Fault state" about="Entered on an input that is out of range or that the model does not cover. It latches, and shows as the output fault.">
      <Checkbox checked={fault !== null} onChange={(on) => (on ? add() : edit('Removed the fault state', setKey(['fault'], null)))}>The supervisor has a fault state</Checkbox>
      {fault ? (
        <>
          <div className="model-fields">
            {[...new Set([...(form.interface.controlled ?? []), ...Object.keys(fault.command)])].map((name) => <Command key={name} form={form} name={name} value={fault.command[name] ?? ''} />)}
          </div>
          <KeyProblems path="fault" />
          <KeyProblems path="fault.command" />
          <CheckedField path="fault.recover" label="The fault ends when" hint="A condition on the inputs. Without one, only a reset ends it.">
            <CommitInput mono value={fault.recover} placeholder="Only on a reset" onCommit={setRecovery} />
          </CheckedField>
        </>
      ) : (
        <p className="muted">
          Without one, it stays in its state on such an input, and sends {failSafe.length > 0 ? <code>{failSafe.map((pair) => pair.join('=')).join(', ')}</code> : 'no command'}.
        </p>
      )}
    </Card>
  )
}

function Command({ form, name, value }: { form: ide.Form; name: string; value: string }): ReactNode {
  const edit = useEdit()
  const set = (text: string): Promise<boolean> => edit(`Changed ${name} in the fault state`, setKey(['fault', 'command', name], text.trim() ? literal(text) : null))
  const range = form.variables.find((variable) => variable.name === name)?.range
  const named = form.value_names[name] ?? []
  const shown = named.find((known) => String(known.value) === value)?.name ?? value
  const names = range === 'bool' ? ['false', 'true'] : named.map((known) => known.name)
  return (
    <CheckedField path={`fault.command.${name}`} label={`In a fault, ${name} is`}>
      {names.length > 1
        ? <Select value={shown} onChange={set} options={[...new Set(['', ...names, shown])].map((option) => ({ value: option, label: option || 'Not commanded' }))} />
        : <CommitInput mono value={value} placeholder={`Not commanded (${range})`} onCommit={set} />}
    </CheckedField>
  )
}

const guards = [{ value: 'written', label: 'Every input, as the model says' }, { value: 'seen', label: 'Only inputs that the world shows' }]

function Code({ form }: { form: ide.Form }): ReactNode {
  const edit = useEdit()
  const { name, guards: kind } = form.supervisor
  return (
    <Card title="Generated code">
      <div className="model-fields">
        <CheckedField path="supervisor.name" label="Name in the code" hint="Its namespace, module or prefix.">
          <CommitInput mono value={name} placeholder="supervisor" onCommit={(text) => edit('Changed the supervisor’s name', setKey(['supervisor', 'name'], text.trim() || null))} />
        </CheckedField>
        <CheckedField path="supervisor.guards" label="It answers" hint={kind === 'seen' && 'Each run then raises a concern, as real sensors give other inputs too.'}>
          <Select value={kind || 'written'} options={guards} onChange={(value) => edit('Changed which inputs are answered', setKey(['supervisor', 'guards'], value === 'written' ? null : value))} />
        </CheckedField>
      </div>
    </Card>
  )
}
