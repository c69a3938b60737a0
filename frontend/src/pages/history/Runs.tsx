import { Download, Play } from 'lucide-react'
import type { ReactNode } from 'react'
import { call, saveDownload, useCall, type ide, type store } from '@/api'
import { CodeView } from '@/editor'
import { href, RunButton, useParam, useStatus } from '@/shell'
import {
  attempt, Banner, Button, Card, Dialog, Empty, ErrorView, Facts, Flow, formatNumber, formatTime, IconButton, Loaded, openDialog, Split, StateBadge, StateIcon, Table, Toolbar, VirtualList,
} from '@/ui'

export function Runs({ revisions }: { revisions: store.Revision[] }): ReactNode {
  const runs = useCall('Runs', { project: useStatus().project.id })
  const [shown, setShown] = useParam('show')
  return (
    <Loaded query={runs}>
      {(all) => {
        const index = Math.max(0, all.findIndex(({ id }) => id === Number(shown)))
        const run = all[index]
        if (!run) return <Empty icon={Play} title="Not run yet" actions={<RunButton>Run now</RunButton>}>Runs from the command line appear here too.</Empty>
        const row = (at: number): ReactNode => {
          const { id, state, started, source, status } = all[at] as ide.Run
          return (
            <>
              <StateIcon state={state} />
              <div className="grow history-row">
                <span>Run {id}{status !== 'finished' && `, ${status}`}</span>
                <span className="muted small ellipsis">{formatTime(started)} · {source}</span>
              </div>
            </>
          )
        }
        const list = <VirtualList label="Runs" count={all.length} rowHeight={48} selected={index} onSelect={(at) => setShown(all[at]?.id ?? null)} row={row} />
        return <Split id="history" side="left" size={300} pane={list}><Run run={run} revision={revisions.find(({ id }) => id === run.revision)} /></Split>
      }}
    </Loaded>
  )
}

function formatSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3))
  return `${formatNumber(bytes / 1000 ** power, 3)} ${['B', 'kB', 'MB', 'GB'][power]}`
}

const download = (run: number, name: string): Promise<boolean> => attempt(call('DownloadRunFile', { run, name }).then(saveDownload))

function Run({ run, revision }: { run: ide.Run; revision: store.Revision | undefined }): ReactNode {
  const { data: files = [], error } = useCall('RunFiles', { run: run.id })
  const hasResult = run.status !== 'interrupted' && files.some(({ name }) => name === 'result.json')
  const open = (name: string): void => openDialog((close) => <RunFile run={run.id} name={name} onClose={close} />)
  return (
    <>
      <Toolbar>
        <h2>Run {run.id}</h2>
        <StateBadge state={run.state} />
        <span className="grow" />
        {hasResult && <a className="button" href={href('overview', { run: run.id })}>Look at its results</a>}
      </Toolbar>
      <Flow label="The run">
        <Card>
          <p>{run.summary}</p>
          <Facts
            facts={[
              ['Started', `${formatTime(run.started)}, from the ${run.source}`],
              ['Took', run.ended && `${formatNumber((Date.parse(run.ended) - Date.parse(run.started)) / 1000, 3)} s`],
              ['On', revision && <a href={href('history', { show: revision.id })}>Revision {revision.number}</a>],
            ]}
          />
        </Card>
        {error && <ErrorView error={error} />}
        {files.length > 0 && (
          <Card title="Files" flush>
            <Table
              label="Files of the run" rows={files} rowKey={({ name }) => name}
              columns={[
                { title: 'Name', cell: ({ name }) => <button type="button" className="history-file" onClick={() => open(name)}>{name}</button> },
                { title: 'Size', align: 'right', width: 90, sort: ({ size }) => size, cell: ({ size }) => formatSize(size) },
                { title: 'SHA-256', width: 120, cell: ({ digest }) => <code className="muted" title={digest}>{digest.slice(0, 12)}</code> },
                { title: 'Save', untitled: true, width: 50, cell: ({ name }) => <IconButton small icon={Download} label={`Save ${name}`} onClick={() => void download(run.id, name)} /> },
              ]}
            />
          </Card>
        )}
      </Flow>
    </>
  )
}

function RunFile({ run, name, onClose }: { run: number; name: string; onClose: () => void }): ReactNode {
  const file = useCall('RunText', { run, name }, { fixed: true })
  return (
    <Dialog title={name} width={1000} onClose={onClose} actions={<Button icon={Download} onClick={() => void download(run, name)}>Save</Button>}>
      <div className="history-viewer">
        <Loaded query={file}>
          {({ text, cut }) => (
            <>
              {cut && <Banner strip>This is only the beginning. Save the file to see all of it.</Banner>}
              <CodeView name={name} text={text} />
            </>
          )}
        </Loaded>
      </div>
    </Dialog>
  )
}
