// The hazard analysis. All figures are invented for the example.
Activity {
  include vehicle;
}

FactorModel {
  PED desc "A pedestrian is on the road ahead"
    guard "crossing"
    detectedBy (.seePerson)
    mitigatedBy (.brake, .creep, .easeOff)
    resumedBy (.driveOn)
    prob=0.01
    sev=10;

  LOC desc "Localisation is degraded"
    guard "fix=poor"
    detectedBy (.seePoorFix)
    mitigatedBy (.followKerb, .deadReckon)
    resumedBy (.trustFix)
    prob=0.004
    sev=6;

  LNK desc "The link to the control room is lost"
    guard "link=down"
    detectedBy (.missHeartbeat)
    mitigatedBy (.pullOver, .goOnAlone)
    resumedBy (.rejoin)
    prob=0.002
    sev=4;

  BAT desc "The battery is too low for the brake booster"
    guard "charge=low"
    detectedBy (.seeLowCharge)
    mitigatedBy (.saveEnergy)
    resumedBy (.fullPower)
    prob=0.002
    sev=3;
}

Application shuttle {
  // Pedestrian
  mode seePerson desc "The lidar shows a person"
    guard "lidar=person";
  mode brake desc "Brake to a halt"
    target (safmod=stopped)
    disruption=6;
  mode creep desc "Creep on and sound the chime"
    update "(chime'=1)"
    target (safmod=crawl)
    disruption=2
    nuisance=1;
  mode easeOff desc "Slow down and sound the chime"
    update "(chime'=1)"
    target (safmod=slow)
    disruption=1
    nuisance=1;
  mode driveOn desc "Silence the chime and speed up"
    update "(chime'=0)"
    target (safmod=normal);

  // Localisation
  mode seePoorFix desc "The position estimate is too wide"
    guard "fix=poor";
  mode followKerb desc "Crawl along the kerb"
    target (safmod=crawl)
    disruption=2;
  mode deadReckon desc "Go on slowly by odometry"
    target (safmod=slow)
    disruption=1;
  mode trustFix desc "Speed up again"
    target (safmod=normal);

  // Link
  mode missHeartbeat desc "The heartbeat is overdue"
    guard "link=down";
  mode pullOver desc "Wait at the kerb with the beacon on"
    event park
    update "(beacon'=1)"
    target (act=hold, safmod=stopped)
    disruption=5;
  mode goOnAlone desc "Go on slowly with the beacon on"
    update "(beacon'=1)"
    target (safmod=slow)
    disruption=1;
  mode rejoin desc "Switch the beacon off and rejoin the route"
    event depart
    update "(beacon'=0)"
    target (act=cruise, safmod=normal);

  // Battery
  mode seeLowCharge desc "The voltage is under its limit"
    guard "charge=low";
  mode saveEnergy desc "Go slowly until the reserve takes over"
    target (safmod=slow)
    disruption=1;
  mode fullPower desc "Speed up again"
    target (safmod=normal);
}

// The share of each hazard's probability that a safety mode leaves.
Weights mitFact {
            PED     LOC    LNK    BAT;
  normal:   "1"     "1"    "1"    "1";
  slow:     "0.5"   "0.4"  "0.5"  "0.2";
  crawl:    "0.15"  "0.1"  "0.3"  "0.1";
  stopped:  "0.01"  "0"    "0"    "0";
}

// Each turn of the vehicle takes ten seconds. Only driving exposes it to the hazards.
Weights rewards {
            seconds  risk_PED  risk_LOC  risk_LNK  risk_BAT;
  v_drive:  "10"     "1"       "1"       "1"       "1";
  v_wait:   "10"     "0"       "0"       "0"       "0";
}
