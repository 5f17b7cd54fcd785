<?xml version="1.0" encoding="iso-8859-1"?>
<!-- A room and its switch, synchronised by two labels. -->
<sspaceex xmlns="http://www-verimag.imag.fr/xml-namespaces/sspaceex" version="0.2" math="SpaceEx">
  <component id="room">
    <param name="T" type="real" local="false" d1="1" d2="1" dynamics="any" />
    <param name="draught" type="real" local="true" d1="1" d2="1" dynamics="any" controlled="false" />
    <param name="loss" type="real" local="false" d1="1" d2="1" dynamics="const" />
    <param name="start" type="label" local="false" />
    <param name="stop" type="label" local="false" />
    <location id="1" name="heating">
      <invariant>-0.1 &lt;= draught &lt;= 0.1</invariant>
      <flow>T' == loss * (30 - T) + draught</flow>
    </location>
    <location id="2" name="cooling">
      <invariant>-0.1 &lt;= draught &lt;= 0.1</invariant>
      <flow>T' == loss * (10 - T) + draught</flow>
    </location>
    <transition source="1" target="2"><label>stop</label></transition>
    <transition source="2" target="1"><label>start</label></transition>
  </component>
  <component id="switch">
    <param name="reading" type="real" local="false" d1="1" d2="1" dynamics="any" />
    <param name="close" type="label" local="false" />
    <param name="open" type="label" local="false" />
    <location id="1" name="on"><invariant>reading &lt;= 23</invariant></location>
    <location id="2" name="off"><invariant>reading &gt;= 17</invariant></location>
    <transition source="1" target="2"><label>open</label><guard>reading &gt;= 22</guard></transition>
    <transition source="2" target="1"><label>close</label><guard>reading &lt;= 18</guard></transition>
  </component>
  <component id="house">
    <param name="temp" type="real" local="false" d1="1" d2="1" dynamics="any" />
    <param name="start" type="label" local="false" />
    <param name="stop" type="label" local="false" />
    <bind component="room" as="room">
      <map key="T">temp</map>
      <map key="loss">0.2</map>
      <map key="start">start</map>
      <map key="stop">stop</map>
    </bind>
    <bind component="switch" as="switch">
      <map key="reading">temp</map>
      <map key="close">start</map>
      <map key="open">stop</map>
    </bind>
  </component>
</sspaceex>
