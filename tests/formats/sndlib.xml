<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <meta><time>20240301-1000</time><unit>MBITPERSEC</unit></meta>
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="Köln"><coordinates><x>6.96</x><y>50.94</y></coordinates></node>
   <node id="Bonn"><coordinates><x>7.1</x><y>50.73</y></coordinates></node>
   <node id="BadEms"/>
  </nodes>
  <links>
   <link id="north">
    <source>Köln</source><target>Bonn</target>
    <preInstalledModule><capacity>100</capacity><cost>7</cost></preInstalledModule>
    <routingCost>2</routingCost><setupCost>30</setupCost>
    <additionalModules>
     <addModule><capacity>1000</capacity><cost>1250.5</cost></addModule>
     <addModule><capacity>10000</capacity><cost>4000</cost></addModule>
    </additionalModules>
   </link>
   <link id="east">
    <source>Bonn</source><target>BadEms</target>
    <additionalModules><addModule><capacity>UNLIMITED</capacity><cost>900</cost></addModule></additionalModules>
   </link>
   <link id="ring">
    <source>BadEms</source><target>Köln</target>
    <preInstalledModule><capacity>2500</capacity><cost>0</cost></preInstalledModule>
   </link>
  </links>
 </networkStructure>
 <demands>
  <demand id="a"><source>Köln</source><target>Bonn</target><demandValue> 1234.5 </demandValue></demand>
  <demand id="b"><source>Köln</source><target>BadEms</target><demandValue> 0.5 </demandValue>
   <routingUnit>4</routingUnit><maxPathLength>2</maxPathLength></demand>
  <demand id="c"><source>Bonn</source><target>Köln</target><demandValue> 30.25 </demandValue>
   <maxPathLength>1</maxPathLength></demand>
  <demand id="d"><source>Bonn</source><target>BadEms</target><demandValue> 0 </demandValue></demand>
  <demand id="e"><source>BadEms</source><target>Köln</target><demandValue> 5000 </demandValue></demand>
  <demand id="f"><source>BadEms</source><target>Bonn</target><demandValue> 0.125 </demandValue></demand>
 </demands>
</network>
