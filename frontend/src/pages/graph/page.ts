import { Workflow } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default { id: 'graph', title: 'Graph', icon: Workflow, order: 140, stages: ['reference'], view: lazy(() => import('./Graph')) } satisfies PageDefinition
