import { TriangleAlert } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default {
  id: 'hazards', title: 'Hazards', icon: TriangleAlert, order: 110, view: lazy(() => import('./Hazards')),
  when: (status) => status.kind !== 'machine',
} satisfies PageDefinition
