// The shuttle as its supervisor sees it.
Settings {
  strictController = true;
  finishHandling = true;
}

Application shuttle {
  // The domains take turns in this order. Mishaps happen in the turn of the last.
  vehicle type DOMAIN;
  street type DOMAIN;
  harm type DOMAIN;

  drive desc "Steering and traction" type AGENT partOf vehicle
    actVar="motion"
    validActs="off|hold|cruise";

  supervisor type CONTROLLER
    monVars="motion|safmod|lidar|fix|link|charge|chime|beacon"
    ctrVars="motion|safmod|chime|beacon";

  hFINAL_CUSTOM = "leg=LEGS";
}

// Each row says how much riskier it is than each row above it.
Distances act {
  off:    0;
  hold:   1 0;
  cruise: 3 2 0;
}

Distances safmod {
  normal:   0;
  slow:    -1  0;
  crawl:   -2 -1  0;
  stopped: -3 -2 -1 0;
}

Enum LIDAR { clear, person }
Enum FIX { sharp, poor }
Enum LINK { up, down }
Enum CHARGE { enough, low }
