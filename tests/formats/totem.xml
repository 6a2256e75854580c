<?xml version="1.0" encoding="UTF-8"?>
<TrafficMatrixFile>
  <info>
    <date>2024-03-01T10:00:00</date>
    <units><unit type="bandwidth" value="kbps"/></units>
  </info>
  <IntraTM ASID="64512">
    <src id="Köln"><dst id="Köln">9</dst><dst id="Bonn">1234.5</dst><dst id="Bad Ems">2</dst></src>
    <src id="Bonn"><dst id="Köln">30.25</dst><dst id="Bad Ems">0</dst></src>
    <src id="Bad Ems"><dst id="Köln">5000</dst><dst id="Bonn">0.125</dst></src>
  </IntraTM>
</TrafficMatrixFile>
