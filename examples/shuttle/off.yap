// No hazard is handled once the trip is over, so this file includes only the vehicle.
Activity {
  desc "Parked, with the drive switched off";
  include vehicle;
}
