<?xml version="1.0" encoding="UTF-8"?>
<domain ASID="64512">
  <info><units><unit type="delay" value="ms"/><unit type="bandwidth" value="mbps"/></units></info>
  <topology>
    <nodes>
      <node id="Köln"><location latitude="50.94" longitude="6.96"/></node>
      <node id="Bonn"><location latitude="0" longitude="0"/></node>
      <node id="Bad Ems"/>
    </nodes>
    <links>
      <link id="south"><from node="Köln"/><to node="Bonn"/><bw>10</bw></link>
      <link id="north"><from node="Bonn"/><to node="Köln"/><bw>10</bw></link>
      <link id="east"><from node="Bonn"/><to node="Bad Ems"/></link>
    </links>
  </topology>
  <igp type="IS-IS">
    <links><link id="east"><static><metric>20</metric><mrbw>2.5</mrbw></static></link></links>
  </igp>
</domain>
