/// @file
/// Meshes and mesh files that the tests make for themselves.
#pragma once

#include <cstdint>
#include <sstream>
#include <string>
#include <vector>

#include "arm/geometry.hpp"

namespace testing {

/// Under AddressSanitizer, which is after memory faults and not rare cases, a tenth.
constexpr int trials(int count) {
#ifdef __SANITIZE_ADDRESS__
  return count / 10;
#else
  return count;
#endif
}

/// The twelve triangles of a box.
inline std::vector<arm::Triangle> box_triangles(const arm::Vector& size,
                                                const arm::Vector& centre = arm::Vector::Zero()) {
  std::vector<arm::Triangle> triangles;
  for (int axis = 0; axis < 3; ++axis) {
    for (const double side : {-1, 1}) {
      const auto corner = [&](double u, double v) -> arm::Vector {
        arm::Vector point;
        point[axis] = side;
        point[(axis + 1) % 3] = u * side;
        point[(axis + 2) % 3] = v;
        return centre + point.cwiseProduct(size) / 2;
      };
      triangles.push_back({corner(-1, -1), corner(1, -1), corner(1, 1)});
      triangles.push_back({corner(-1, -1), corner(1, 1), corner(-1, 1)});
    }
  }
  return triangles;
}

/// A ring about z, of `2 * steps * steps` triangles.
inline std::vector<arm::Triangle> ring_triangles(double radius, double thickness, int steps) {
  const auto at = [&](int along, int round) -> arm::Vector {
    const double step = 6.283185307179586 / steps;
    const double out = radius + thickness * std::cos(round * step);
    return {out * std::cos(along * step), out * std::sin(along * step),
            thickness * std::sin(round * step)};
  };
  std::vector<arm::Triangle> triangles;
  for (int along = 0; along < steps; ++along) {
    for (int round = 0; round < steps; ++round) {
      triangles.push_back({at(along, round), at(along + 1, round), at(along + 1, round + 1)});
      triangles.push_back({at(along, round), at(along + 1, round + 1), at(along, round + 1)});
    }
  }
  return triangles;
}

/// A line for each corner, which begins with `word`.
inline std::string corner_lines(const arm::Triangle& triangle, const std::string& word) {
  std::ostringstream text;
  for (const arm::Vector& corner : triangle) {
    text << word << corner.x() << ' ' << corner.y() << ' ' << corner.z() << '\n';
  }
  return text.str();
}

inline std::string text_stl(const std::vector<arm::Triangle>& triangles) {
  std::string text = "solid part\n";
  for (const arm::Triangle& triangle : triangles) {
    text += "facet normal 0 0 0\nouter loop\n" + corner_lines(triangle, "vertex ") +
            "endloop\nendfacet\n";
  }
  return text + "endsolid part\n";
}

/// Its header begins as a text file's does, as SolidWorks writes it.
inline std::string binary_stl(const std::vector<arm::Triangle>& triangles) {
  std::string bytes = "solid" + std::string(75, ' ');
  const auto add = [&bytes](auto value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  };
  add(static_cast<std::uint32_t>(triangles.size()));
  for (const arm::Triangle& triangle : triangles) {
    bytes.append(12, '\0');
    for (const arm::Vector& corner : triangle) {
      for (const double value : corner) add(static_cast<float>(value));
    }
    bytes.append(2, '\0');
  }
  return bytes;
}

inline std::string obj(const std::vector<arm::Triangle>& triangles) {
  std::string text = "mtllib absent.mtl\nusemtl steel\n";
  for (const arm::Triangle& triangle : triangles)
    text += corner_lines(triangle, "v ") + "f -3 -2 -1\n";
  return text;
}

/// In millimetres, with y up, in a node that is moved by 100 along x.
inline std::string collada(const std::vector<arm::Triangle>& triangles) {
  std::string numbers;
  std::string indices;
  for (const arm::Triangle& triangle : triangles) numbers += corner_lines(triangle, "");
  for (std::size_t index = 0; index < 3 * triangles.size(); ++index)
    indices += std::to_string(index) + " ";
  const auto count = [&](std::size_t each) {
    return "count='" + std::to_string(each * triangles.size()) + "'";
  };
  return "<?xml version='1.0'?>\n<COLLADA version='1.4.1'>"
         "<asset><unit meter='0.001'/><up_axis>Y_UP</up_axis></asset>"
         "<library_geometries><geometry id='g'><mesh><source id='s'><float_array id='a' " +
         count(9) + ">" + numbers +
         "</float_array><technique_common><accessor source='#a' stride='3' " + count(3) +
         "><param name='X' type='float'/><param name='Y' type='float'/><param name='Z' "
         "type='float'/>"
         "</accessor></technique_common></source>"
         "<vertices id='v'><input semantic='POSITION' source='#s'/></vertices><triangles " +
         count(1) + "><input semantic='VERTEX' source='#v' offset='0'/><p>" + indices +
         "</p></triangles></mesh></geometry></library_geometries>"
         "<library_visual_scenes><visual_scene id='w'><node id='n'><translate>100 0 0</translate>"
         "<instance_geometry url='#g'/></node></visual_scene></library_visual_scenes>"
         "<scene><instance_visual_scene url='#w'/></scene></COLLADA>\n";
}

}  // namespace testing
