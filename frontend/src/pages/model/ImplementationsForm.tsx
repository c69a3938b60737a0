import { Plus, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { rowOf } from '@/saving'
import { Button, Card, CommitInput, Facts, Field, IconButton } from '@/ui'
import { useEdit } from './form'

const protocol: [string, ReactNode][] = [
  ['reset', <>Go back to the initial state and answer <code>ok</code>.</>],
  ['step a=1 b=0', <>Answer with the command for these inputs, such as <code>brake=1</code>, or <code>-</code> for none.</>],
  ['step NAME', 'For a plain Mealy machine: answer with the name of the output.'],
]

export function ImplementationsForm({ form }: { form: ide.Form }): ReactNode {
  const edit = useEdit()
  const set = (index: number, key: string) => (text: string): Promise<boolean> =>
    edit('Changed an implementation', { do: 'change', row: rowOf(form, 'implementation', index), key, value: text.trim() })
  const add = (): Promise<boolean> => edit('Added an implementation', { do: 'add', list: 'implementation', stem: 'program', fields: { command: '' } })
  return (
    <>
      <Card
        title="Your own implementations" about="Surety runs the complete suite on these programs too. It asks before it first runs a command. It cannot see that a program has changed, so run again after you change one." flush
        actions={<Button icon={Plus} onClick={add}>Add a program</Button>}
      >
        {form.implementations.length === 0 && <p className="muted padded">There is none yet.</p>}
        {form.implementations.map(({ name, command }, index) => (
          <div key={index} className="model-objective model-program" role="group" aria-label={`Implementation ${name}`}>
            <Field label="Name"><CommitInput value={name} onCommit={set(index, 'name')} /></Field>
            <Field label="Command"><CommitInput mono value={command} placeholder="python3 /path/to/adapter.py" onCommit={set(index, 'command')} /></Field>
            <IconButton icon={Trash2} label={`Remove ${name}`} onClick={() => edit(`Removed ${name}`, { do: 'remove', row: rowOf(form, 'implementation', index) })} />
          </div>
        ))}
      </Card>
      <Card title="What the program must do" about="It reads one request a line from standard input, and writes one answer a line to standard output.">
        <Facts facts={protocol} />
      </Card>
    </>
  )
}
