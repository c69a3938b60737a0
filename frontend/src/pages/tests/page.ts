import { FlaskConical } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default { id: 'tests', title: 'Tests', icon: FlaskConical, order: 210, stages: ['suite', 'tests'], view: lazy(() => import('./Tests')) } satisfies PageDefinition
