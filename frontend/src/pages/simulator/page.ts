import { StepForward } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default { id: 'simulator', title: 'Simulator', icon: StepForward, order: 150, view: lazy(() => import('./SimulatorPage')) } satisfies PageDefinition
