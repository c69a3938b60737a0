import type { ReactNode } from 'react'
import { useCall } from '@/api'
import { setParams, useParam, useStatus } from '@/shell'
import { Loaded, Page, Segmented } from '@/ui'
import { Revisions } from './Revisions'
import { Runs } from './Runs'
import './history.css'

export default function History(): ReactNode {
  const project = useStatus().project.id
  const tab = useParam('tab')[0] === 'runs' ? 'runs' : 'revisions'
  const revisions = useCall('Revisions', { project })
  const choice = (
    <Segmented
      label="History of" value={tab} onChange={(value) => setParams({ tab: value, show: null })}
      options={[{ value: 'revisions', label: 'Revisions' }, { value: 'runs', label: 'Runs' }]}
    />
  )
  return (
    <Page title="History" about="Every change is kept as a revision, and every run with its files." actions={choice} fill>
      <Loaded query={revisions}>{(list) => (tab === 'runs' ? <Runs revisions={list} /> : <Revisions revisions={list} />)}</Loaded>
    </Page>
  )
}
