// Steps through a counterexample. It needs no supervisor, since a design that breaks a constraint has none.
import { RotateCcw, StepForward, Undo2 } from 'lucide-react'
import { useMemo, useState, type ReactNode } from 'react'
import { setParams, useCommands } from '@/shell'
import { Banner, Button, classes, formatNumber, Section, Split, Table, Toolbar } from '@/ui'
import { pathColumns, rowsOf } from './pathRows'
import type { ShownPath } from './shownPath'

/** So many steps are listed at a time. */
const listed = 200

export function ReplayPath({ shown: { breaks, on, path } }: { shown: ShownPath }): ReactNode {
  const rows = useMemo(() => rowsOf(path), [path])
  const [taken, setTaken] = useState(0)
  const [last, loop] = [rows.length - 1, path.loop ?? null]
  const round = loop === null || taken <= last ? 0 : Math.floor((taken - loop - 1) / (last - loop))
  const at = taken - round * (last - (loop ?? 0))
  const atEnd = loop === null && taken === last
  const step = (): void => setTaken(atEnd ? taken : taken + 1)
  useCommands([{ id: 'simulator.step', title: 'Replay the next step', icon: StepForward, keys: 'F10', repeatable: true, run: step }])
  const changed = new Set(at > 0 ? rows[at]?.changes.map(({ name }) => name) : [])
  const first = at - (at % listed)
  const controls = (
    <>
      <Toolbar>
        <Button kind="primary" icon={StepForward} repeatable title="F10" disabled={atEnd} onClick={step}>Step</Button>
        <span className="grow" />
        <Button icon={Undo2} repeatable disabled={taken === 0} onClick={() => setTaken(taken - 1)}>Back</Button>
        <Button icon={RotateCcw} disabled={taken === 0} onClick={() => setTaken(0)}>Reset</Button>
      </Toolbar>
      <div className="scroll padded stack simulator-controls" tabIndex={0} role="group" aria-label="Controls">
        <Section title="The world now">
          <dl className="facts mono">
            {rows[at]?.values.map(({ name, value }) => <div key={name} className={classes('simulator-value', changed.has(name) && 'changed')}><dt>{name}</dt><dd>{value}</dd></div>)}
          </dl>
        </Section>
      </div>
    </>
  )
  return (
    <>
      <Banner tone="fail" strip actions={<Button small onClick={() => setParams({ mode: null })}>Close</Button>}>
        This path breaks <code>{breaks}</code> ({on}). {path.note} Its probability is {formatNumber(path.probability)}{loop !== null && ' up to the end of the first round'}.
      </Banner>
      <Split id="simulator" side="left" size={() => (innerWidth < 1200 ? 312 : 340)} pane={controls}>
        <div className="toolbar muted" role="status" aria-label="Where the path is">
          {at === 0 ? 'At the start' : `After step ${at} of ${last}`}{rows[at]?.repeats && `, in round ${round + 1} of the loop`}{atEnd && '. The path ends here.'}
        </div>
        <div className="scroll" tabIndex={0} role="group" aria-label="History">
          <Table label="Steps" rows={rows.slice(first, first + listed)} rowKey={({ number }) => String(number)} selected={String(at)} onSelect={({ number }) => setTaken(number)} columns={pathColumns} />
        </div>
      </Split>
    </>
  )
}
