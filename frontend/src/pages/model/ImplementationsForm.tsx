import { Plus, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { Button, Card, CommitInput, Facts, Field, IconButton } from '@/ui'
import { change, placeNow, unused, useEdit } from './form'

const protocol: [string, ReactNode][] = [
  ['reset', <>Go back to the initial state and answer <code>ok</code>.</>],
  ['step a=1 b=0', <>Answer with the command for these inputs, such as <code>brake=1</code>, or <code>-</code> for none.</>],
  ['step NAME', 'For a plain Mealy machine: answer with the name of the output.'],
]

const namesOf = ({ implementations }: ide.Form): string[] => implementations.map(({ name }) => name)

export function ImplementationsForm({ form }: { form: ide.Form }): ReactNode {
  const edit = useEdit()
  const pathOf = (index: number, now: ide.Form): (string | number)[] => ['implementation', placeNow(index, namesOf(form), namesOf(now))]
  const set = (index: number, key: string) => (text: string): Promise<boolean> =>
    edit('Changed an implementation', (now) => [change([...pathOf(index, now), key], text.trim())])
  const add = (): Promise<boolean> =>
    edit('Added an implementation', (now) => [change(['implementation', now.implementations.length], { name: unused('program', namesOf(now)), command: '' })])
  return (
    <>
      <Card
        title="Your own implementations" about="Surety runs the complete suite on these programs too. It asks before it first runs a command. It cannot see that a program has changed, so run again after you change one." flush
        actions={<Button icon={Plus} onClick={() => void add()}>Add a program</Button>}
      >
        {form.implementations.length === 0 && <p className="muted padded">There is none yet.</p>}
        {form.implementations.map(({ name, command }, index) => (
          <div key={index} className="model-objective model-program" role="group" aria-label={`Implementation ${name}`}>
            <Field label="Name"><CommitInput value={name} onCommit={set(index, 'name')} /></Field>
            <Field label="Command"><CommitInput mono value={command} placeholder="python3 /path/to/adapter.py" onCommit={set(index, 'command')} /></Field>
            <IconButton icon={Trash2} label={`Remove ${name}`} onClick={() => void edit(`Removed ${name}`, (now) => [change(pathOf(index, now), null)])} />
          </div>
        ))}
      </Card>
      <Card title="What the program must do" about="It reads one request a line from standard input, and writes one answer a line to standard output.">
        <Facts facts={protocol} />
      </Card>
    </>
  )
}
