import { Eye } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { ide, policy } from '@/api'
import { go, href, RunGate, sourceHref, startRun, useStatus } from '@/shell'
import { Button, Card, classes, Flow, plural, Select, sentence, Table, Tag, type Column } from '@/ui'
import { setListed, useEdit } from './form'
import './conflict.css'

const designOf = ({ parameters, labels }: policy.Rejection): string =>
  Object.entries(parameters).map(([name, value]) => `${name}=${labels?.[name] ?? String(value)}`).join(', ')

export function Conflicts({ conflicts }: { conflicts: ide.Conflicts }): ReactNode {
  const [index, setIndex] = useState('0')
  const rejection = conflicts.rejected[Number(index)] ?? conflicts.rejected[0]
  return (
    <RunGate stage="policies" what="its conflicts">
      {() => (
        <Flow label="Conflict">
          {rejection && (
            <ConflictView rejection={rejection}>
              {designOf(rejection) && <span className="muted">{plural(conflicts.designs, 'design has', 'designs have')} a conflict. This one is in</span>}
              {conflicts.rejected.length > 1 ? (
                <Select aria-label="Design" value={index} onChange={setIndex} options={conflicts.rejected.map((other, at) => ({ value: String(at), label: designOf(other) }))} />
              ) : (
                <code>{designOf(rejection)}</code>
              )}
            </ConflictView>
          )}
        </Flow>
      )}
    </RunGate>
  )
}

const letter = (index: number): string => String.fromCharCode(65 + (index % 26))

/** The world states that the supervisor cannot tell apart, side by side, and the way out. */
export function ConflictView({ rejection: { conflict }, children }: { rejection: policy.Rejection; children?: ReactNode }): ReactNode {
  if (!conflict) return null
  const { states, differing } = conflict
  const seen = new Set(conflict.observation.map(({ name }) => name))
  const valueIn = (state: policy.Witness, name: string): string | undefined => state.values.find((reading) => reading.name === name)?.value
  const differs = (name: string): boolean => new Set(states.map((state) => valueIn(state, name))).size > 1
  const rank = (name: string): number => (differs(name) ? 0 : seen.has(name) ? 1 : 2)
  const names = (states[0]?.values ?? []).map(({ name }) => name).sort((a, b) => rank(a) - rank(b))
  const columns: Column<string>[] = [
    {
      title: 'Variable', width: '28%',
      cell: (name) => (
        <span className="row">
          <code className="grow">{name}</code>
          {differing.includes(name) ? <Tag tone="warn">differs, unseen</Tag> : <span className="muted small">{seen.has(name) ? 'seen' : 'unseen'}</span>}
        </span>
      ),
    },
    ...states.map((state, index): Column<string> => ({
      title: `World state ${letter(index)}`, width: `${72 / states.length}%`,
      cell: (name) => name === '' ? (
        <ul className="plain-list conflict-answers">{state.answers.map((answer) => <li key={answer}><code>{answer}</code></li>)}</ul>
      ) : (
        <code className={classes(differs(name) && 'conflict-differs')}>{valueIn(state, name)}</code>
      ),
    })),
  ]
  const [first, ...others] = columns as [Column<string>, ...Column<string>[]]
  const withAnswers = [{ ...first, cell: (name: string) => (name === '' ? <b>The supervisor must answer</b> : first.cell(name)) }, ...others]
  return (
    <>
      <Card title={conflict.kind === 'observation' ? 'The supervisor cannot tell these states apart' : 'The environment changes the supervisor’s memory'}>
        <p>{sentence(conflict.summary)}</p>
        <Remedies remedies={conflict.remedies} />
        <div className="row wrap">{children}</div>
      </Card>
      <Card flush>
        <Table label="The world states" columns={withAnswers} rowKey={(name) => name} rows={[...(states.some(({ answers }) => answers.length > 0) ? [''] : []), ...names]} />
      </Card>
      <div className="columns">
        {states.map(({ path }, index) => (
          <Card key={index} title={`How state ${letter(index)} is reached`}>
            <ol className="conflict-path mono">{path.map((step, at) => <li key={at}>{step}</li>)}</ol>
          </Card>
        ))}
      </div>
      {conflict.origins.length > 0 && (
        <p className="row wrap">
          <span className="muted">The commands at odds:</span>
          {conflict.origins.map(({ action, file, line }) => <a key={`${file}:${line}`} className="mono" href={sourceHref(file, line)}>[{action}] line {line}</a>)}
        </p>
      )}
    </>
  )
}

function Remedies({ remedies }: { remedies: policy.Remedy[] }): ReactNode {
  const project = useStatus().project.id
  const edit = useEdit()
  const monitor = async (names: string[]): Promise<void> => {
    if (!(await edit(`Marked ${names.join(', ')} as monitored`, setListed('monitored', names, true)))) return
    go(href('overview', { run: null }))
    await startRun({ project })
  }
  return remedies.length > 0 && (
    <div className="conflict-remedies">
      {remedies.map(({ monitor: names, sufficient }, index) => (
        <div key={names.join()}>
          <Button kind={index === 0 ? 'primary' : 'plain'} icon={Eye} onClick={() => monitor(names)}>Monitor {names.join(' and ')}</Button>
          <span className="muted small">{sufficient ? 'Settles it; the plant then needs that sensor' : 'Other conflicts may remain'}</span>
        </div>
      ))}
    </div>
  )
}
