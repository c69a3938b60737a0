import type { ReactNode } from 'react'
import { useCell } from '@/cell'
import { useAddress } from '@/shell'
import { Page } from '@/ui'
import { ReplayPath } from './ReplayPath'
import { shownPath } from './shownPath'
import Simulator from './Simulator'

/** A counterexample can be replayed even where a run has found no supervisor to simulate. */
export default function SimulatorPage(): ReactNode {
  const { project, params } = useAddress()
  const shown = useCell(shownPath)
  if (params.get('mode') !== 'path' || shown?.project !== project) return <Simulator />
  return <Page title="Simulator" about="Step through a path of the model that breaks a property." fill><ReplayPath shown={shown} /></Page>
}
